package io.headgate.app;

import static org.assertj.core.api.Assertions.assertThat;

import io.headgate.app.input.Node;
import io.headgate.app.site.SiteKinds;
import io.headgate.app.site.loop.Event;
import io.headgate.app.site.loop.SiteController;
import io.headgate.app.site.plant.Plant;
import io.headgate.app.site.solve.CaseBytes;
import io.headgate.app.site.solve.SolveOptions;
import io.headgate.app.site.state.Transition;
import io.headgate.schemas.Alert;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.SiteDefinition;
import io.headgate.schemas.SiteStatus;
import io.headgate.schemas.SolveRequest;
import io.headgate.schemas.SolveResult;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;

/** Drives one site's controller under a fake clock, and answers its requests on demand. */
public final class Rig {
    public static final Instant START = Instant.parse("2026-03-02T00:00:00Z");

    public final Map<String, SpecificRecord> state = new HashMap<>();
    public final List<SpecificRecord> outputs = new ArrayList<>();
    public final List<RuntimeException> faults = new ArrayList<>();
    public Instant wall = START;

    private final String id;
    private final SiteKinds kinds;
    private SiteController controller;

    public Rig(SiteDefinition definition) {
        this(definition, Kinds.ALL);
    }

    public Rig(SiteDefinition definition, SiteKinds kinds) {
        this.kinds = kinds;
        id = definition.getSite();
        restart();
        send(definition);
    }

    /** Forgets all but the state. */
    public void restart() {
        controller = new SiteController(id, kinds);
    }

    /** The site "town", with ten days of forecasts and no reading yet. */
    public static Rig town(String text) {
        return new Rig(Samples.site("town", text, SiteClock.WALL))
                .send(Samples.demand("town", START, 240), Samples.prices("town", START, 240));
    }

    public Rig step(Event event) {
        Map<String, SpecificRecord> before = Map.copyOf(state);
        Transition transition = controller.step(before, event);
        Transition.apply(transition.changes(), state);
        outputs.addAll(transition.outputs());
        faults.addAll(transition.faults());
        return this;
    }

    public Rig send(SpecificRecord... records) {
        Stream.of(records).forEach(record -> step(new Event.Received(record, wall, false)));
        return this;
    }

    public static Instant hour(double hours) {
        return START.plusSeconds(Math.round(3_600 * hours));
    }

    /** Sets the clock, without a tick. */
    public Rig at(double hours) {
        wall = hour(hours);
        return this;
    }

    public Rig tick() {
        return step(new Event.Tick(wall));
    }

    public Rig read(double volume) {
        return send(Samples.volume("town", wall, volume));
    }

    public SiteStatus status() {
        return controller.status(state, wall);
    }

    public Node request() {
        return CaseBytes.unpack("request", last(SolveRequest.class).getContent());
    }

    /** The real solver's answer to the last request. */
    public SolveResult answer() {
        SolveRequest request = last(SolveRequest.class);
        return kinds.solve(request(), new SolveOptions(Map.of(), 1, false))
                .toResult(request.getSite(), request.getDecisionId());
    }

    public Rig solve() {
        return send(answer());
    }

    /** Answers requests until none is open. */
    public Rig solveAll() {
        while (all(SolveRequest.class).stream()
                        .mapToLong(SolveRequest::getDecisionId)
                        .max()
                        .orElse(0)
                > all(SetPoint.class).stream()
                        .mapToLong(SetPoint::getDecisionId)
                        .max()
                        .orElse(0)) {
            solve();
        }
        return this;
    }

    /** One cycle in closed loop. The plant follows every new set-point, and its records pass through {@code filter}. */
    public Rig cycle(Plant plant, double hours, UnaryOperator<SpecificRecord> filter) {
        int before = outputs.size();
        plant.advanceTo(at(hours).wall).stream()
                .map(filter)
                .filter(Objects::nonNull)
                .forEach(this::send);
        wall = wall.plusSeconds(61);
        tick().solveAll();
        outputs.stream()
                .skip(before)
                .filter(SetPoint.class::isInstance)
                .map(SetPoint.class::cast)
                .forEach(setPoint -> plant.set(setPoint.getAsset(), setPoint.getValidFrom(), setPoint.getValue()));
        return this;
    }

    public <T> List<T> all(Class<T> type) {
        return outputs.stream().filter(type::isInstance).map(type::cast).toList();
    }

    public <T> T last(Class<T> type) {
        List<T> all = all(type);
        assertThat(all).as(type.getSimpleName()).isNotEmpty();
        return all.get(all.size() - 1);
    }

    public List<Alert> alerts(String code) {
        return all(Alert.class).stream()
                .filter(alert -> alert.getCode().equals(code))
                .toList();
    }
}
