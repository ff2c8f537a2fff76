package io.headgate.app.site.loop;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.input.Attachment;
import io.headgate.app.input.AttachmentFiles;
import io.headgate.app.input.BadInputException;
import io.headgate.app.input.Node;
import io.headgate.app.input.Text;
import io.headgate.app.input.WeatherElement;
import io.headgate.app.site.Site;
import io.headgate.app.site.SiteKinds;
import io.headgate.app.site.actuate.Following;
import io.headgate.app.site.actuate.Operators;
import io.headgate.app.site.actuate.PlantLinks;
import io.headgate.app.site.actuate.SetPoints;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.explain.Statuses;
import io.headgate.app.site.forecast.Forecasts;
import io.headgate.app.site.forecast.OwnForecasts;
import io.headgate.app.site.forecast.SiteWeather;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.layout.SiteSettings;
import io.headgate.app.site.measure.Telemetry;
import io.headgate.app.site.measure.Traces;
import io.headgate.app.site.solve.CaseBytes;
import io.headgate.app.site.solve.CaseFile;
import io.headgate.app.site.state.Alerts;
import io.headgate.app.site.state.CycleProgress;
import io.headgate.app.site.state.SiteTime;
import io.headgate.app.site.state.StateTransaction;
import io.headgate.app.site.state.Transition;
import io.headgate.schemas.AvroTypes;
import io.headgate.schemas.DemandForecast;
import io.headgate.schemas.LinkReport;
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
import io.headgate.schemas.StoredAttachment;
import io.headgate.solvers.Wording;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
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
    private final Function<CaseFile, ByteBuffer> packer;
    private final boolean inClosedLoopBacktest;
    private @Nullable Parsed cache;
    /** The very record that was last asked for. Comparing a record with itself does not read the files in it. */
    private @Nullable SiteDefinition cachedFor;

    private record Parsed(
            SiteDefinition definition,
            Site site,
            Map<String, Sensor> sensors,
            Map<String, String> demandsByTag,
            Map<String, Sensor> wholesByTag,
            Map<String, Sensor> runStatuses,
            Set<String> tracedTags) {}

    public SiteController(String id, SiteKinds kinds) {
        this(id, kinds, CaseBytes::pack, false);
    }

    /** {@code packer} makes a request's content. A caller that answers the requests itself may keep the case instead. */
    public SiteController(
            String id, SiteKinds kinds, Function<CaseFile, ByteBuffer> packer, boolean inClosedLoopBacktest) {
        this.packer = packer;
        this.inClosedLoopBacktest = inClosedLoopBacktest;
        this.id = id;
        this.kinds = kinds;
    }

    /** Whether a site with this state exists. If not, only its definition means anything to it. */
    public static boolean isDefined(Map<String, SpecificRecord> state) {
        return state.containsKey(DEFINITION);
    }

    public Transition step(Map<String, SpecificRecord> state, Event event) {
        StateTransaction transaction = new StateTransaction(state, inClosedLoopBacktest);
        Instant wall = event.wallTime();
        if (event instanceof Event.Removed && isDefined(state)) {
            reset(transaction, wall);
            transaction.deleteIf(Operators.ADVISORY_CHOICE::equals);
            new Alerts(transaction, id, wall)
                    .notice(
                            "site-removed",
                            "",
                            Severity.INFO,
                            "The site was removed. Its set-points are no longer automatic.");
        } else if (event instanceof Event.Received received && received.record() instanceof SiteDefinition definition) {
            define(transaction, definition, wall, received.sentAt());
        } else if (event instanceof Event.Received received && isDefined(state)) {
            receive(transaction, current(transaction).orElseThrow(), received);
        }
        if (!(event instanceof Event.Received received && received.backlog())) {
            current(transaction).ifPresent(parsed -> {
                SiteContext context = contextOf(transaction, parsed, wall);
                if (context.hasTime()) {
                    new Cycles(context, parsed.site(), wall, packer).settle();
                }
                if (event instanceof Event.Tick) {
                    links(context, parsed, wall).watch();
                    Following.watch(
                            context, parsed.site(), parsed.site().control().unavailable(context));
                }
            });
        }
        return transaction.finish();
    }

    /** All that stands at the site. If it does not exist, the status says so. */
    public SiteStatus status(Map<String, SpecificRecord> state, Instant wall) {
        StateTransaction transaction = new StateTransaction(state);
        return current(transaction)
                .map(parsed -> statusOf(contextOf(transaction, parsed, wall), parsed, wall))
                .orElseGet(() -> Statuses.removed(id, wall));
    }

    private static SiteStatus statusOf(SiteContext context, Parsed parsed, Instant wall) {
        Site site = parsed.site();
        return Statuses.of(
                context,
                site,
                site.explainer(),
                site.rules(context),
                parsed.definition().getClock(),
                links(context, parsed, wall));
    }

    private void receive(StateTransaction transaction, Parsed parsed, Event.Received received) {
        SpecificRecord record = received.record();
        Instant wall = received.wallTime();
        SiteContext context = contextOf(transaction, parsed, wall);
        if (record instanceof SensorReading reading) {
            read(transaction, parsed, reading, wall);
        } else if (record instanceof DemandForecast forecast) {
            Forecasts.accept(context, parsed.site(), forecast);
        } else if (record instanceof PriceForecast forecast) {
            Forecasts.accept(context, parsed.site(), forecast);
        } else if (record instanceof OperatorCommand command) {
            Operators.accept(context, parsed.site(), parsed.site().rules(context), command, received.sentAt());
        } else if (record instanceof SolveResult result) {
            new Cycles(context, parsed.site(), wall, packer).accept(result);
        } else if (record instanceof LinkReport report) {
            links(context, parsed, wall).accept(report);
        } else if (record instanceof OrderRequest order) {
            parsed.site().control().order(context, order);
        }
    }

    private static void read(StateTransaction transaction, Parsed parsed, SensorReading reading, Instant wall) {
        Sensor sensor = parsed.sensors().get(Text.tidy(reading.getTag()));
        if (sensor == null) {
            // One alert for the site, not one a tag: a historian may send thousands that the site does not use.
            Alerts alerts = contextOf(transaction, parsed, wall).alerts();
            if (!alerts.isRaised("unknown-tag", "")) {
                alerts.raise(
                        "unknown-tag",
                        "",
                        Severity.INFO,
                        "Readings of tags that the site file does not name are ignored, the first being "
                                + quote(reading.getTag()) + ". "
                                + Wording.suggest(
                                        reading.getTag(), parsed.sensors().keySet())
                                + " If it belongs to an asset, make it that asset's tag.");
            }
            return;
        }
        if (parsed.definition().getClock() == SiteClock.DATA) {
            SiteTime.follow(transaction, parsed.site().settings(), reading.getTime(), wall);
        }
        SiteContext context = contextOf(transaction, parsed, wall);
        Optional<WeatherElement> weather = parsed.site().settings().weather().elementOf(sensor.tag());
        if (weather.isPresent()) {
            new SiteWeather(context).read(weather.get(), sensor, reading);
            return;
        }
        if (new IdleGauges(context, parsed.site()).ignores(sensor.tag(), reading.getTime())) {
            return;
        }
        WaterAccounts accounts = new WaterAccounts(context, parsed.site());
        accounts.beforeReading(reading.getTime());
        Telemetry.accept(context, sensor, reading).ifPresent(interval -> {
            accounts.afterUsableReading(reading.getTime());
            if (parsed.tracedTags().contains(sensor.tag())) {
                Traces.add(context, sensor.tag(), interval);
            }
            Optional.ofNullable(parsed.demandsByTag().get(sensor.tag()))
                    .ifPresent(demand -> new OwnForecasts(context).learn(demand, interval));
            Optional.ofNullable(parsed.runStatuses().get(sensor.tag()))
                    .ifPresent(meter -> Telemetry.standIn(context, meter, reading));
            Optional.ofNullable(parsed.wholesByTag().get(sensor.tag()))
                    .ifPresent(whole -> Telemetry.addUp(context, whole));
        });
    }

    private void define(StateTransaction transaction, SiteDefinition definition, Instant wall, Instant sentAt) {
        SiteDefinition stored =
                transaction.load(DEFINITION, SiteDefinition.class).orElse(null);
        if (stored != null
                && stored.getText().equals(definition.getText())
                && stored.getAttachments().equals(definition.getAttachments())
                && stored.getClock() == definition.getClock()) {

            return;
        }
        Optional<Site> previous = current(transaction).map(Parsed::site);
        Optional<SiteSettings> before = previous.map(Site::settings);
        Parsed parsed;
        try {
            parsed = parse(definition);
        } catch (BadInputException e) {
            String outcome = stored == null ? "The site was not added. " : "The site keeps its previous file. ";
            new Alerts(transaction, id, wall).notice("site-refused", "", Severity.WARNING, outcome + e.oneLine());
            return;
        }
        SiteSettings settings = parsed.site().settings();
        boolean continues = stored != null
                && stored.getClock() == definition.getClock()
                && before.filter(old -> old.kind().equals(settings.kind())).isPresent();
        if (!continues) {
            reset(transaction, wall);
        }
        transaction.save(DEFINITION, definition);
        storeNewFiles(
                transaction, parsed.site(), previous.map(Site::attachments).orElse(List.of()));
        // An operator's choice of mode stands until the file's own mode is edited.
        if (!continues || before.orElseThrow().mode() != settings.mode()) {
            Operators.choose(transaction, settings.mode(), sentAt);
        }
        SiteContext context = contextOf(transaction, parsed, wall);
        forgetWhatIsGone(context, parsed);
        links(context, parsed, wall).forgetSilent();
        CycleProgress.decideAgain(transaction);
        if (context.hasTime()) {
            new Cycles(context, parsed.site(), wall, packer).bePatient();
        }
        context.alerts()
                .notice(
                        stored == null ? "site-added" : "site-changed",
                        "",
                        Severity.INFO,
                        parsed.site().describe().get(0));
    }

    /** They go out before any request that names them. */
    private static void storeNewFiles(StateTransaction transaction, Site site, List<Attachment> stored) {
        Set<String> hashes = new HashSet<>();
        stored.forEach(file -> hashes.add(file.sha256()));
        for (Attachment file : site.attachments()) {
            if (hashes.add(file.sha256())) {
                transaction.publish(new StoredAttachment(file.sha256(), AttachmentFiles.pack(file.text())));
            }
        }
    }

    private static void forgetWhatIsGone(SiteContext context, Parsed parsed) {
        Site site = parsed.site();
        List<String> weather = site.settings().weather().byTag().values().stream()
                .map(WeatherElement::key)
                .toList();
        Map<String, Collection<String>> wanted = Map.of(
                Telemetry.PREFIX,
                parsed.sensors().keySet(),
                Traces.PREFIX,
                parsed.tracedTags(),
                Forecasts.DEMAND,
                site.demands(),
                OwnForecasts.SLOT,
                site.demands(),
                OwnForecasts.MEMORY,
                site.demands(),
                OwnForecasts.FORECAST,
                site.demands(),
                SiteWeather.MEASURED,
                weather,
                SiteWeather.EXPECTED,
                weather,
                Forecasts.PRICE,
                site.tariffs());
        wanted.forEach(context.transaction()::keepOnly);
        Operators.dropOverrides(context.transaction(), (asset, override) -> {
            boolean fits = site.actuators().stream()
                    .anyMatch(actuator -> actuator.id().equals(asset) && actuator.allows(override.getValue()));
            if (!fits) {
                context.alerts()
                        .notice(
                                "override-dropped",
                                asset,
                                Severity.WARNING,
                                "The new site file does not allow the override of " + quote(asset) + ".");
            }
            return !fits;
        });
        // Conditions that still hold are raised again when they are next seen.
        context.alerts().clearAllBut(SetPoints.FALLBACK_ALERT);
    }

    /** The standing decision goes out again as advice, so that whatever writes to the plant lets go at once. */
    private void reset(StateTransaction transaction, Instant wall) {
        current(transaction)
                .filter(parsed -> Operators.state(transaction).getAutomatic())
                .ifPresent(parsed -> {
                    SiteContext context = contextOf(transaction, parsed, wall);
                    SiteSettings settings = parsed.site().settings();
                    Operators.setMode(transaction, Mode.ADVISORY);
                    new SetPoints(context, parsed.site())
                            .republish(settings.validUntil(settings.cycleStart(context.time())));
                });
        new Alerts(transaction, id, wall).clearAllBut("");
        transaction.deleteIf(key -> !key.equals(SetPoints.COUNTER) && !key.equals(Operators.ADVISORY_CHOICE));
    }

    private static PlantLinks links(SiteContext context, Parsed parsed, Instant wall) {
        return new PlantLinks(context, parsed.site(), wall, parsed.definition().getClock() == SiteClock.DATA);
    }

    private static SiteContext contextOf(StateTransaction transaction, Parsed parsed, Instant wall) {
        Optional<Instant> now = SiteTime.now(transaction, parsed.definition().getClock(), wall);
        return new SiteContext(transaction, parsed.site().settings(), now.orElse(wall), now.isPresent());
    }

    private Optional<Parsed> current(StateTransaction transaction) {
        return transaction.load(DEFINITION, SiteDefinition.class).map(this::parse);
    }

    private Parsed parse(SiteDefinition definition) {
        Parsed known = cache;
        if (known != null && definition.equals(cachedFor)) {
            cachedFor = definition;
            return known;
        }
        String source = Alerts.cut(definition.getSource(), Node.LONGEST_ID);
        Site site = kinds.read(source, definition);
        if (!site.settings().id().equals(id)) {
            throw new BadInputException(
                    source,
                    "the file's id is " + quote(site.settings().id()) + " but its record is for " + quote(id) + ".",
                    "Make them the same.");
        }
        Map<String, Sensor> sensors = new LinkedHashMap<>();
        site.allSensors().forEach(sensor -> sensors.put(sensor.tag(), sensor));
        Map<String, String> demandsByTag = new HashMap<>();
        site.meters().forEach((demand, meter) -> demandsByTag.put(meter.tag(), demand));
        Map<String, Sensor> wholesByTag = new HashMap<>();
        site.sensors().forEach(whole -> whole.parts().forEach(part -> wholesByTag.put(part.tag(), whole)));
        known = new Parsed(definition, site, sensors, demandsByTag, wholesByTag, site.runStatuses(), site.tracedTags());
        cache = known;
        cachedFor = definition;
        return known;
    }
}
