package io.headgate.app.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.headgate.app.Kinds;
import io.headgate.app.Rig;
import io.headgate.app.Samples;
import io.headgate.app.site.Site;
import io.headgate.app.site.layout.Actuator;
import io.headgate.app.site.plant.Plant;
import io.headgate.app.stream.StoredFormat;
import io.headgate.schemas.CommandAction;
import io.headgate.schemas.OrderAction;
import io.headgate.schemas.OrderRequest;
import io.headgate.schemas.Origin;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.SiteDefinition;
import io.headgate.schemas.SolveRequest;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.avro.specific.SpecificRecord;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The real controllers and solvers under a fake clock, behind a network that loses, repeats, delays and reorders. */
@Tag("slow")
class SimulationTest {
    private static final int FAULTY_CYCLES = 8;
    private static final int HEALED_CYCLES = 5;
    private static final Map<String, String> SITES =
            Kinds.withExamples().stream().collect(Collectors.toMap(kind -> kind, Scale::smallSite));

    private final NavigableMap<Instant, Deque<SpecificRecord>> underWay = new TreeMap<>();
    private Random random;
    private Rig rig;
    private Site site;
    private Plant plant;
    private Promises promises;
    private boolean faulty = true;

    static IntStream seeds() {
        return Scale.seeds(60, 3_000);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void thePromisesHoldAndTheSiteRecovers(int seed) {
        random = new Random(seed);
        String text = SITES.get(Kinds.withExamples().get(seed % SITES.size()));
        site = Kinds.ALL.read("site", text);
        plant = site.simulate(seed);
        promises = new Promises(site);
        rig = new Rig(new SiteDefinition(site.settings().id(), text, "site", SiteClock.WALL));
        Duration cycle = site.settings().cycle();
        List<SetPoint> last = List.of();
        for (int count = 0; count < FAULTY_CYCLES + HEALED_CYCLES; count++) {
            Instant start = site.settings().cycleStart(Rig.START).plus(cycle.multipliedBy(count + 1));
            rig.wall = start;
            faulty = count < FAULTY_CYCLES;
            plant.advanceTo(start).forEach(this::post);
            if (faulty) {
                meddle(text, count);
            }
            last = runUntil(start.plus(cycle));
        }

        promises.requireEveryOrderAnswered();
        assertThat(last)
                .extracting(SetPoint::getAsset)
                .containsAll(site.actuators().stream().map(Actuator::id).toList());
        assertThat(last)
                .as("seed %d after healing", seed)
                .noneMatch(setPoint -> setPoint.getOrigin() == Origin.FALLBACK);
    }

    private void meddle(String text, int count) {
        String id = site.settings().id();
        Actuator actuator = site.actuators().get(random.nextInt(site.actuators().size()));
        List<String> outlets = site.explainer().orderAssets();
        switch (random.nextInt(6)) {
            case 0 ->
                post(Samples.command(id, CommandAction.OVERRIDE)
                        .setCommandId("c" + count)
                        .setAsset(actuator.id())
                        .setValue(actuator.resting())
                        .setUntil(rig.wall.plus(site.settings().cycle()))
                        .build());
            case 1 -> post(new SiteDefinition(id, text + "# " + count, "site", SiteClock.WALL));
            case 2 -> {
                rig.state.replaceAll((key, part) -> StoredFormat.decode(StoredFormat.encode(part)));
                rig.restart();
            }
            default ->
                outlets.stream()
                        .skip(random.nextInt(2))
                        .findFirst()
                        .ifPresent(outlet -> post(new OrderRequest(
                                id,
                                "o" + count,
                                0,
                                OrderAction.PLACE,
                                rig.wall,
                                outlet,
                                rig.wall.plusSeconds(7_200),
                                60.0,
                                random.nextDouble(1, 60),
                                "m3/h",
                                null,
                                null)));
        }
    }

    private void post(SpecificRecord record) {
        for (int copies = !faulty ? 1 : new int[] {0, 1, 1, 1, 1, 2, 3}[random.nextInt(7)]; copies > 0; copies--) {
            long longest =
                    new long[] {2, 20, 200, 2 * site.settings().cycle().toSeconds()}[faulty ? random.nextInt(4) : 0];
            underWay.computeIfAbsent(
                            rig.wall.plusMillis(faulty ? random.nextLong(1_000 * longest) : 1),
                            time -> new ArrayDeque<>())
                    .add(record);
        }
    }

    /** Returns the set-points of that time. */
    private List<SetPoint> runUntil(Instant end) {
        List<SetPoint> setPoints = new ArrayList<>();
        for (Instant tick = rig.wall.plusSeconds(31); tick.isBefore(end); ) {
            boolean arrives = !underWay.isEmpty() && underWay.firstKey().isBefore(tick);
            rig.wall = arrives ? Collections.max(List.of(rig.wall, underWay.firstKey())) : tick;
            if (arrives) {
                underWay.pollFirstEntry().getValue().forEach(promises.andThen(rig::send));
            } else {
                tick = tick.plusSeconds(31);
                rig.tick();
            }
            for (SpecificRecord output : rig.outputs) {
                promises.accept(output);
                if (output instanceof SolveRequest request) {
                    post(Kinds.ALL.answer(request.getSite(), request.getDecisionId(), request.getContent(), 1));
                } else if (output instanceof SetPoint setPoint) {
                    plant.set(setPoint.getAsset(), setPoint.getValidFrom(), setPoint.getValue());
                    setPoints.add(setPoint);
                }
            }
            assertThat(rig.all(SetPoint.class).stream()
                            .map(SetPoint::getValidUntil)
                            .max(Comparator.naturalOrder())
                            .orElse(Instant.MAX))
                    .isAfter(rig.wall);
            rig.outputs.clear();
        }
        return setPoints;
    }
}
