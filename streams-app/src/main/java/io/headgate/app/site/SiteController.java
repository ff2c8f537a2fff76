package io.headgate.app.site;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.input.BadInputException;
import io.headgate.app.input.Node;
import io.headgate.app.input.Text;
import io.headgate.schemas.AvroTypes;
import io.headgate.schemas.DemandForecast;
import io.headgate.schemas.Mode;
import io.headgate.schemas.OperatorCommand;
import io.headgate.schemas.OrderRequest;
import io.headgate.schemas.PriceForecast;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.Severity;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.SiteDefinition;
import io.headgate.schemas.SiteStatus;
import io.headgate.schemas.SolveResult;
import io.headgate.solvers.Wording;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/**
 * One site's controller: a function from a state and an event to changes and outputs. It never alters the state that it
 * is given, and its only memory is a cache of the parsed site file.
 */
public final class SiteController {
    private static final String DEFINITION = "definition";

    static {
        AvroTypes.trust();
    }

    private final String id;
    private final SiteKinds kinds;
    private @Nullable Parsed cache;

    private record Parsed(
            SiteDefinition definition,
            Site site,
            Map<String, Sensor> sensors,
            Map<String, String> demandsByTag,
            Map<String, Sensor> wholesByTag) {}

    public SiteController(String id, SiteKinds kinds) {
        this.id = id;
        this.kinds = kinds;
    }

    /** Whether a site with this state exists. If not, only its definition means anything to it. */
    public static boolean isDefined(Map<String, SpecificRecord> state) {
        return state.containsKey(DEFINITION);
    }

    public Transition step(Map<String, SpecificRecord> state, Event event) {
        Draft draft = new Draft(state);
        Instant wall = event.wallTime();
        if (event instanceof Event.Removed && isDefined(state)) {
            reset(draft, wall);
            new Alerts(draft, id, wall)
                    .notice(
                            "site-removed",
                            "",
                            Severity.INFO,
                            "The site was removed. Its set-points are no longer automatic.");
        } else if (event instanceof Event.Received received && received.record() instanceof SiteDefinition definition) {
            define(draft, definition, wall);
        } else if (event instanceof Event.Received received && isDefined(state)) {
            receive(draft, current(draft).orElseThrow(), received.record(), wall);
        }
        if (!(event instanceof Event.Received received && received.backlog())) {
            current(draft).ifPresent(parsed -> {
                Situation situation = situation(draft, parsed, wall);
                if (situation.hasTime()) {
                    new Cycles(situation, parsed.site(), wall).settle();
                }
            });
        }
        return draft.finish();
    }

    /** All that stands at the site. If it does not exist, the status says so. */
    public SiteStatus status(Map<String, SpecificRecord> state, Instant wall) {
        Draft draft = new Draft(state);
        return current(draft)
                .map(parsed -> Statuses.of(
                        situation(draft, parsed, wall),
                        parsed.site(),
                        parsed.definition().getClock()))
                .orElseGet(() -> Statuses.removed(id, wall));
    }

    private void receive(Draft draft, Parsed parsed, SpecificRecord record, Instant wall) {
        Situation situation = situation(draft, parsed, wall);
        if (record instanceof SensorReading reading) {
            read(draft, parsed, reading, wall);
        } else if (record instanceof DemandForecast forecast) {
            Forecasts.accept(situation, parsed.site(), forecast);
        } else if (record instanceof PriceForecast forecast) {
            Forecasts.accept(situation, parsed.site(), forecast);
        } else if (record instanceof OperatorCommand command) {
            Operators.accept(situation, parsed.site(), command);
        } else if (record instanceof SolveResult result) {
            new Cycles(situation, parsed.site(), wall).accept(result);
        } else if (record instanceof OrderRequest order) {
            parsed.site().order(situation, order);
        }
    }

    private static void read(Draft draft, Parsed parsed, SensorReading reading, Instant wall) {
        Sensor sensor = parsed.sensors().get(Text.tidy(reading.getTag()));
        if (sensor == null) {
            // One alert for the site, not one a tag: a historian may send thousands that the site does not use.
            Alerts alerts = situation(draft, parsed, wall).alerts();
            if (!alerts.isRaised("unknown-tag", "")) {
                alerts.raise(
                        "unknown-tag",
                        "",
                        Severity.INFO,
                        "Readings of tags that the site file does not name are ignored, the first being "
                                + quote(reading.getTag()) + ". "
                                + Wording.suggest(reading.getTag(), parsed.sensors().keySet()) + " If it belongs to an asset, make it that asset's tag.");
            }
            return;
        }
        if (parsed.definition().getClock() == SiteClock.DATA) {
            SiteTime.follow(draft, parsed.site().settings(), reading.getTime(), wall);
        }
        Situation situation = situation(draft, parsed, wall);
        Accounts accounts = new Accounts(situation, parsed.site());
        accounts.beforeReading(reading.getTime());
        Telemetry.accept(situation, sensor, reading).ifPresent(interval -> {
            accounts.afterUsableReading(reading.getTime());
            Optional.ofNullable(parsed.demandsByTag().get(sensor.tag()))
                    .ifPresent(demand -> new OwnForecasts(situation).learn(demand, interval));
            Optional.ofNullable(parsed.wholesByTag().get(sensor.tag()))
                    .ifPresent(whole -> Telemetry.addUp(situation, whole));
        });
    }

    private void define(Draft draft, SiteDefinition definition, Instant wall) {
        SiteDefinition stored = draft.load(DEFINITION, SiteDefinition.class).orElse(null);
        if (stored != null
                && stored.getText().equals(definition.getText())
                && stored.getClock() == definition.getClock()) {

            return;
        }
        Optional<SiteSettings> before =
                current(draft).map(parsed -> parsed.site().settings());
        Parsed parsed;
        try {
            parsed = parse(definition);
        } catch (BadInputException e) {
            String outcome = stored == null ? "The site was not added. " : "The site keeps its previous file. ";
            new Alerts(draft, id, wall).notice("site-refused", "", Severity.WARNING, outcome + e.oneLine());
            return;
        }
        SiteSettings settings = parsed.site().settings();
        boolean continues = stored != null
                && stored.getClock() == definition.getClock()
                && before.filter(old -> old.kind().equals(settings.kind())).isPresent();
        if (!continues) {
            reset(draft, wall);
        }
        draft.save(DEFINITION, definition);
        // An operator's choice of mode stands until the file's own mode is edited.
        if (!continues || before.orElseThrow().mode() != settings.mode()) {
            Operators.setMode(draft, settings.mode());
        }
        Situation situation = situation(draft, parsed, wall);
        forgetWhatIsGone(situation, parsed);
        Cycles.decideAgain(draft);
        if (situation.hasTime()) {
            new Cycles(situation, parsed.site(), wall).bePatient();
        }
        situation
                .alerts()
                .notice(
                        stored == null ? "site-added" : "site-changed",
                        "",
                        Severity.INFO,
                        parsed.site().describe().get(0));
    }

    private static void forgetWhatIsGone(Situation situation, Parsed parsed) {
        Site site = parsed.site();
        Map<String, Collection<String>> wanted = Map.of(
                Telemetry.PREFIX,
                parsed.sensors().keySet(),
                Forecasts.DEMAND,
                site.demands(),
                OwnForecasts.SLOT,
                site.demands(),
                OwnForecasts.MEMORY,
                site.demands(),
                OwnForecasts.FORECAST,
                site.demands(),
                Forecasts.PRICE,
                site.tariffs());
        wanted.forEach(situation.draft()::keepOnly);
        Operators.dropOverrides(situation.draft(), (asset, override) -> {
            boolean fits = site.actuators().stream()
                    .anyMatch(actuator -> actuator.id().equals(asset) && actuator.allows(override.getValue()));
            if (!fits) {
                situation
                        .alerts()
                        .notice(
                                "override-dropped",
                                asset,
                                Severity.WARNING,
                                "The new site file does not allow the override of " + quote(asset) + ".");
            }
            return !fits;
        });
        // Conditions that still hold are raised again when they are next seen.
        situation.alerts().clearAllBut(SetPoints.FALLBACK_ALERT);
    }

    /** The standing decision goes out again as advice, so that whatever writes to the plant lets go at once. */
    private void reset(Draft draft, Instant wall) {
        current(draft).filter(parsed -> Operators.state(draft).getAutomatic()).ifPresent(parsed -> {
            Situation situation = situation(draft, parsed, wall);
            SiteSettings settings = parsed.site().settings();
            Operators.setMode(draft, Mode.ADVISORY);
            new SetPoints(situation, parsed.site())
                    .republish(settings.validUntil(settings.cycleStart(situation.time())));
        });
        new Alerts(draft, id, wall).clearAllBut("");
        draft.deleteIf(key -> !key.equals(SetPoints.COUNTER));
    }

    private static Situation situation(Draft draft, Parsed parsed, Instant wall) {
        Optional<Instant> now = SiteTime.now(draft, parsed.definition().getClock(), wall);
        return new Situation(draft, parsed.site().settings(), now.orElse(wall), now.isPresent());
    }

    private Optional<Parsed> current(Draft draft) {
        return draft.load(DEFINITION, SiteDefinition.class).map(this::parse);
    }

    private Parsed parse(SiteDefinition definition) {
        Parsed known = cache;
        if (known != null && known.definition().equals(definition)) {
            return known;
        }
        String source = Alerts.cut(definition.getSource(), Node.LONGEST_ID);
        Site site = kinds.read(source, definition.getText());
        if (!site.settings().id().equals(id)) {
            throw new BadInputException(
                    source,
                    "the file's id is " + quote(site.settings().id()) + " but its record is for " + quote(id) + ".",
                    "Make them the same.");
        }
        Map<String, Sensor> sensors = new LinkedHashMap<>();
        site.sensors().forEach(sensor -> sensors.put(sensor.tag(), sensor));
        Map<String, String> demandsByTag = new HashMap<>();
        site.meters().forEach((demand, meter) -> demandsByTag.put(meter.tag(), demand));
        Map<String, Sensor> wholesByTag = new HashMap<>();
        site.sensors().forEach(whole -> whole.parts().forEach(part -> wholesByTag.put(part.tag(), whole)));
        known = new Parsed(definition, site, sensors, demandsByTag, wholesByTag);
        cache = known;
        return known;
    }
}
