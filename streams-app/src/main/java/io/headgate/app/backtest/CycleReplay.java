package io.headgate.app.backtest;

import io.headgate.app.recording.History;
import io.headgate.app.site.Site;
import io.headgate.app.site.SiteKinds;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.layout.SiteSettings;
import io.headgate.app.site.loop.Event;
import io.headgate.app.site.plant.BacktestModel;
import io.headgate.app.site.plant.Plant;
import io.headgate.app.site.plant.Recorded;
import io.headgate.app.site.plant.ScoredStep;
import io.headgate.schemas.Alert;
import io.headgate.schemas.CommandAction;
import io.headgate.schemas.KpiReport;
import io.headgate.schemas.Mode;
import io.headgate.schemas.OperatorCommand;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.SiteClock;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;

/** Runs a site cycle by cycle, on a simulated plant that obeys it or on the recorded one, by the data's own times. */
final class CycleReplay {
    private final Contender contender;
    private final Site site;
    private final SiteSettings settings;
    private final Period period;
    private final Ledger ledger;

    /** Gives the score of the cycle that ends at a time. It is empty where the site's own indicators are the score. */
    private final Optional<Function<Instant, Optional<ScoredStep>>> scorer;

    private final boolean closedLoop;
    private final boolean decides;
    private final Plant plant;
    private final Feeds feeds;
    private final Driver driver;
    private final Optional<BacktestModel.Rule> rule;
    private final Map<String, Sensor> sensors = new HashMap<>();
    private final Set<String> meterTags = new HashSet<>();
    private final Map<String, Double> latest = new HashMap<>();
    private final Set<String> handedBack = new HashSet<>();
    private boolean decided;

    CycleReplay(
            Contender contender,
            SiteKinds kinds,
            History history,
            Period period,
            boolean shadow,
            Ledger ledger,
            Consumer<SpecificRecord> outputs) {
        this.period = period;
        this.ledger = ledger;
        this.contender = contender;
        site = contender.site();
        settings = site.settings();
        Contender.Style style = contender.style();
        closedLoop = !shadow && style != Contender.Style.RECORDED;
        decides = style == Contender.Style.SOLVER || style == Contender.Style.FORESIGHT;
        Recorded recorded = history.between(site, period.from(), period.to());
        plant = closedLoop ? site.backtest().plant(recorded) : new RecordedPlant(site, history.trends());
        scorer = plant instanceof ScoredStep.ScoringPlant scoring
                ? Optional.of(end -> scoring.lastStep())
                : Optional.of(site.backtest())
                        .filter(any -> !closedLoop
                                && contender.missingReadings(history).isEmpty())
                        .flatMap(model -> model.scorer(recorded))
                        .map(score -> score.compose(recorded::cycleEnding));
        scorer.ifPresent(any -> ledger.ignoreReportsForScoring());
        feeds = new Feeds(site, history, recorded, style == Contender.Style.FORESIGHT);
        rule = site.backtest().rule().filter(any -> closedLoop);
        site.sensors().forEach(sensor -> sensors.put(sensor.tag(), sensor));
        site.meters().values().forEach(meter -> meterTags.add(meter.tag()));
        driver = new Driver(kinds, settings.id(), closedLoop, output -> {
            decided |= output instanceof SetPoint;
            if (decides && output instanceof SetPoint setPoint) {
                plant.set(setPoint.getAsset(), setPoint.getValidFrom(), setPoint.getValue());
                if (setPoint.getMode() == Mode.AUTOMATIC) {
                    handedBack.remove(setPoint.getAsset());
                } else {
                    handedBack.add(setPoint.getAsset());
                    plant.handBack(setPoint.getAsset());
                }
            }
            if (decides || output instanceof KpiReport || output instanceof Alert) {
                outputs.accept(output);
            }
        });
    }

    void run() {
        Instant start = period.from();
        send(contender.definition(SiteClock.WALL), start.minus(settings.grace()));
        send(
                new OperatorCommand(
                        settings.id(),
                        "backtest",
                        start,
                        "",
                        CommandAction.SET_MODE,
                        closedLoop ? Mode.AUTOMATIC : Mode.ADVISORY,
                        null,
                        null,
                        null,
                        null,
                        null,
                        null),
                start);
        feeds.past().forEach(reading -> send(reading, reading.getTime()));
        for (Instant time = start; !time.isAfter(period.to()); time = time.plus(settings.cycle())) {
            Instant end = time;
            cycle(end, closedLoop && end.isAfter(start));
            scorer.filter(any -> end.isAfter(start))
                    .flatMap(score -> score.apply(end))
                    .ifPresent(step -> ledger.add(end, step));
        }
        if (plant instanceof ScoredStep.ScoringPlant scoring) {
            scoring.service().ifPresent(ledger::add);
        }
    }

    private void cycle(Instant time, boolean simulated) {
        feeds.sendNews(time, record -> send(record, time));
        Stream<SensorReading> fromPlant = plant.advanceTo(time).stream()
                .filter(SensorReading.class::isInstance)
                .map(SensorReading.class::cast)
                .filter(reading -> !meterTags.contains(reading.getTag()))
                .map(reading -> simulated ? withinGauge(reading) : reading);
        Stream.concat(feeds.meters(time, simulated), fromPlant).forEach(reading -> {
            send(reading, time);
            Optional.ofNullable(sensors.get(reading.getTag()))
                    .ifPresent(sensor ->
                            latest.put(sensor.tag(), sensor.conversion().apply(reading.getValue(), reading.getUnit())));
        });

        decided = false;
        Instant outOfPatience = time.plus(settings.grace());
        for (Instant wall : List.of(
                time, outOfPatience, outOfPatience.plus(settings.deadline()).minusMillis(1))) {
            if (!decided) {
                driver.step(new Event.Tick(wall));
            }
            if (decides) {
                driver.answerAll(wall);
            }
        }
        // The rule also stands for the PLC, wherever a site has handed its plant back.
        rule.filter(any -> !decides || !handedBack.isEmpty())
                .ifPresent(control -> control.decide(latest).forEach((asset, value) -> {
                    if (!decides || handedBack.contains(asset)) {
                        plant.set(asset, time, value);
                    }
                }));
    }

    /** A simulated store that has left its gauge's range has run dry or overflowed, and its tag is not to blame. */
    private SensorReading withinGauge(SensorReading reading) {
        Sensor sensor = sensors.get(reading.getTag());
        double volume = sensor == null || !sensor.measuresStorage()
                ? Double.NaN
                : sensor.conversion().apply(reading.getValue(), reading.getUnit());
        if (sensor == null || Double.isNaN(volume) || sensor.believes(volume)) {
            return reading;
        }
        boolean dry = volume < sensor.min();
        ledger.incidents()
                .add(
                        reading.getTime(),
                        sensor.metering().asset(),
                        dry ? Outcome.Incident.DRY : Outcome.Incident.OVERFLOW,
                        0);
        double hair = 1e-9 * (sensor.max() - sensor.min());
        double shown = dry ? sensor.min() + hair : sensor.max() - hair;
        return SensorReading.newBuilder(reading)
                .setValue(shown / sensor.conversion().apply(1, reading.getUnit()))
                .build();
    }

    /** As a backlog, so that the site decides once, on all of a cycle's inputs. */
    private void send(SpecificRecord record, Instant wall) {
        driver.step(new Event.Received(record, wall, true));
    }
}
