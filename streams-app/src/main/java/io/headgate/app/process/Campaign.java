package io.headgate.app.process;

import static io.headgate.solvers.Wording.quote;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.layout.Actuator;
import io.headgate.app.stored.PlantMove;
import io.headgate.app.stored.ProcessRun;
import io.headgate.app.stored.RunPhase;
import io.headgate.app.stored.TagState;
import io.headgate.schemas.Severity;
import io.headgate.solvers.numerics.Dense;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.avro.SchemaNormalization;

/**
 * A search for the optimum on a real plant, as a stored state machine: apply, settle, average, decide, and at last rest.
 * Each cycle contributes one sample of each output, the mean of its readings.
 */
final class Campaign {
    private static final String PART = "run";

    /** An output's resolution as a share of its size, where the site file gives none. */
    private static final double USUAL_RESOLUTION = 2e-4;

    /** A drift must also exceed this many standard errors. */
    private static final double DRIFT_DEVIATIONS = 5;

    private final ProcessFile file;
    private final SiteContext context;
    private final Instant now;
    private final LimitWatch limits;
    private ProcessRun run;

    Campaign(ProcessFile file, SiteContext context) {
        this.file = file;
        this.context = context;
        now = context.time();
        limits = new LimitWatch(file.model(), context.alerts());
        Optional<ProcessRun> stored = context.load(PART, ProcessRun.class);
        run = stored.filter(known -> known.getSignature() == signature()).orElseGet(() -> afresh(stored));
    }

    private long signature() {
        return SchemaNormalization.fingerprint64((file.definition() + " " + overrides()).getBytes(UTF_8));
    }

    Map<String, Double> overrides() {
        Map<String, Double> held = new TreeMap<>();
        file.names().forEach(name -> context.override(name).ifPresent(override -> held.put(name, override.getValue())));
        return held;
    }

    /** Starts from where the plant is, so that taking control moves nothing. */
    private ProcessRun afresh(Optional<ProcessRun> before) {
        double[] start = file.initial();
        for (int i = 0; i < start.length; i++) {
            Actuator actuator = file.actuators().get(i);
            double readback = readback(i);
            double last = before.filter(old -> old.getNames().contains(actuator.id()))
                    .map(old -> old.getTarget().get(old.getNames().indexOf(actuator.id())))
                    .orElse(start[i]);
            start[i] = overrides()
                    .getOrDefault(
                            actuator.id(),
                            Math.max(
                                    actuator.min(),
                                    Math.min(actuator.max(), Double.isNaN(readback) ? last : readback)));
        }
        return new ProcessRun(
                signature(),
                RunPhase.APPLYING,
                now,
                file.names(),
                boxed(start),
                List.of(),
                List.of(),
                before.map(ProcessRun::getMoves).orElse(0L));
    }

    /** Whether the search has ended at a point that was measured to keep every limit. */
    boolean restsWithinLimits() {
        return run.getPhase() == RunPhase.RESTING && limitsNotKept().isEmpty();
    }

    ProcessRun run() {
        return run;
    }

    void save() {
        context.save(PART, run);
    }

    /** Takes in the cycle that has just ended. */
    void observe() {
        double[] sample = sample();
        if (run.getPhase() == RunPhase.RESTING && !limitsNotKept().isEmpty()) {
            limits.stranded(limitsNotKept());
            if (limits.hasRefuge(run.getHistory())) {
                // Release 0.1.0 could come to rest outside a limit. The method now goes back to where they all held.
                enterUnlessIn(RunPhase.DECIDING);
            }
        }
        if (unapplied().isPresent()) {
            // At rest, a set-point that has been moved by hand is a new start. Otherwise the move is not complete.
            run = run.getPhase() == RunPhase.RESTING ? afresh(Optional.of(run)) : run;
            enterUnlessIn(RunPhase.APPLYING);
        } else if (run.getPhase() == RunPhase.APPLYING) {
            enterUnlessIn(RunPhase.SETTLING);
        } else if (Arrays.stream(sample).anyMatch(Double::isNaN)) {
            run = ProcessRun.newBuilder(run)
                    .setSamples(List.of())
                    .setPhase(run.getPhase() == RunPhase.AVERAGING ? RunPhase.SETTLING : run.getPhase())
                    .build();
        } else if (run.getPhase() != RunPhase.DECIDING) {
            take(sample);
        } else if (drifted(boxed(sample), Collections.nCopies(sample.length, 0.0))
                .isPresent()) {
            // The decision has been held up, perhaps by a sensor that has since recovered, and the history no longer
            // fits.
            run = afresh(Optional.of(run));
        }
    }

    private void take(double[] sample) {
        int window = file.waiting().window();
        int kept =
                run.getPhase() == RunPhase.AVERAGING ? window + file.waiting().average() : window;
        List<List<Double>> samples = Stream.concat(
                        run.getSamples().stream()
                                .skip(Math.max(0, run.getSamples().size() + 1 - kept)),
                        Stream.of(boxed(sample)))
                .toList();
        run = ProcessRun.newBuilder(run).setSamples(samples).build();
        if (samples.size() < kept) {
            return;
        }
        boolean steady = unsteady().isEmpty();
        if (run.getPhase() == RunPhase.SETTLING && steady) {
            run = ProcessRun.newBuilder(run).setPhase(RunPhase.AVERAGING).build();
        } else if (run.getPhase() == RunPhase.AVERAGING && !steady) {
            run = ProcessRun.newBuilder(run).setPhase(RunPhase.SETTLING).build();
        } else if (run.getPhase() == RunPhase.AVERAGING) {
            PlantMove settled = average(file.waiting().average() + window / 2);
            limits.whileSearching(settled);
            List<PlantMove> history =
                    Stream.concat(run.getHistory().stream(), Stream.of(settled)).toList();
            run = ProcessRun.newBuilder(run)
                    .setHistory(history)
                    .setPhase(RunPhase.DECIDING)
                    .build();
        } else if (run.getPhase() == RunPhase.RESTING) {
            watchAtRest(average(window));
        }
    }

    /** A drift starts a new search. So does a smaller one that takes the plant across a limit. */
    private void watchAtRest(PlantMove lately) {
        boolean crossed = limitsNotKept().isEmpty() && limits.atRest(lately);
        Optional<String> drifted = drifted(lately.getOutputs(), lately.getErrors());
        drifted.ifPresent(name -> context.alerts()
                .notice(
                        "plant-drifted",
                        name,
                        Severity.INFO,
                        quote(name) + " has moved since the optimum was found, so the search starts again."));
        if (crossed || drifted.isPresent()) {
            run = afresh(Optional.of(run));
        }
    }

    /** The limits that the latest settled measurement does not keep. */
    List<String> limitsNotKept() {
        List<PlantMove> history = run.getHistory();
        return history.isEmpty() ? List.of() : limits.notKept(history.get(history.size() - 1));
    }

    /** The mean of the latest samples. The set-points are those that the readings show. */
    private PlantMove average(int count) {
        double[][] columns = columns();
        double[] applied = target();
        Arrays.setAll(applied, i -> context.isInControl() || Double.isNaN(readback(i)) ? applied[i] : readback(i));
        return new PlantMove(
                boxed(applied),
                Arrays.stream(columns)
                        .map(column -> Arrays.stream(column, column.length - count, column.length)
                                .average()
                                .orElseThrow())
                        .toList(),
                Arrays.stream(columns)
                        .map(column -> Math.sqrt(SteadyState.noiseVariance(column) / count))
                        .toList());
    }

    private Optional<String> drifted(List<Double> outputs, List<Double> errors) {
        PlantMove then = run.getHistory().get(run.getHistory().size() - 1);

        return IntStream.range(0, file.meters().size())
                .filter(i -> Math.abs(outputs.get(i) - then.getOutputs().get(i))
                        > file.waiting().drift() * Math.abs(then.getOutputs().get(i))
                                + DRIFT_DEVIATIONS
                                        * Math.hypot(
                                                errors.get(i), then.getErrors().get(i)))
                .mapToObj(file.model().measuredOutputs()::get)
                .findFirst();
    }

    /** An output that fails the test for steady state over the latest window. */
    Optional<String> unsteady() {
        double[][] columns = columns();
        int window = file.waiting().window();
        return IntStream.range(0, run.getSamples().size() < window ? 0 : columns.length)
                .filter(i -> {
                    double[] latest = Arrays.copyOfRange(columns[i], columns[i].length - window, columns[i].length);
                    return !SteadyState.holds(
                            latest,
                            file.resolutions().get(i).isNaN()
                                    ? USUAL_RESOLUTION * Dense.largest(latest)
                                    : file.resolutions().get(i));
                })
                .mapToObj(file.model().measuredOutputs()::get)
                .findFirst();
    }

    /** A set-point that the readings do not show at its target. Without readings, only an automatic site assumes that it is. */
    Optional<String> unapplied() {
        return IntStream.range(0, file.readbacks().size())
                .filter(i -> Double.isNaN(readback(i))
                        ? !context.isInControl()
                        : Math.abs(readback(i) - run.getTarget().get(i))
                                > file.tolerances().get(i))
                .mapToObj(file.names()::get)
                .findFirst();
    }

    private double readback(int index) {
        return context.reading(
                        file.readbacks().get(index).tag(), file.settings().staleAfter())
                .map(TagState::getValue)
                .orElse(Double.NaN);
    }

    /** Each output's mean over the last cycle; NaN for one that had no reading in it. */
    double[] sample() {
        return file.meters().stream()
                .mapToDouble(meter -> context.reading(meter.tag())
                                .filter(reading -> reading.getTime()
                                        .plus(file.settings().cycle())
                                        .isAfter(now))
                                .isPresent()
                        ? context.meanReading(meter.tag())
                        : Double.NaN)
                .toArray();
    }

    boolean isOverdue() {
        return run.getSince().plus(file.waiting().timeout()).isBefore(now);
    }

    void moveTo(double[] target) {
        run = ProcessRun.newBuilder(run)
                .setTarget(boxed(target))
                .setMoves(run.getMoves() + 1)
                .build();
        enterUnlessIn(RunPhase.APPLYING);
    }

    void enterUnlessIn(RunPhase phase) {
        if (run.getPhase() != phase) {
            run = ProcessRun.newBuilder(run)
                    .setPhase(phase)
                    .setSince(now)
                    .setSamples(List.of())
                    .build();
        }
    }

    double[] target() {
        return run.getTarget().stream().mapToDouble(Double::doubleValue).toArray();
    }

    private double[][] columns() {
        return IntStream.range(0, file.meters().size())
                .mapToObj(i -> run.getSamples().stream()
                        .mapToDouble(sample -> sample.get(i))
                        .toArray())
                .toArray(double[][]::new);
    }

    private static List<Double> boxed(double[] values) {
        return Arrays.stream(values).boxed().toList();
    }
}
