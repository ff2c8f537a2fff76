package io.headgate.app.released;

import static org.assertj.core.api.Assertions.assertThat;

import io.headgate.app.Kinds;
import io.headgate.app.Samples;
import io.headgate.schemas.Alert;
import io.headgate.schemas.CommandAction;
import io.headgate.schemas.OrderRequest;
import io.headgate.schemas.OrderStatus;
import io.headgate.schemas.Origin;
import io.headgate.schemas.Schedule;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.SolveRequest;
import io.headgate.schemas.SolveResult;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.avro.specific.SpecificRecord;

/**
 * Runs a site of each kind through the real launcher, and keeps its data folder twice: with solve requests that no worker
 * has seen, and with results that no site has seen. Both have an override, open orders and a process in mid-move.
 */
final class DataFolderRecorder {
    private static final int CYCLES = 3;

    /** Enough for the process to settle after its move and to ask for the next. */
    private static final int PROCESS_CYCLES_AHEAD = 16;

    private final List<SampleSite> sites =
            Kinds.withExamples().stream().map(SampleSite::new).toList();
    private final List<SampleSite> planners =
            sites.stream().filter(site -> !site.kind.equals("process")).toList();
    private final Path workingFolder;

    DataFolderRecorder(Path workingFolder) {
        this.workingFolder = workingFolder;
    }

    void record(Path target) throws Exception {
        try (RunningInstance instance = new RunningInstance(workingFolder, Map.of(), "processor,worker")) {
            for (SampleSite site : sites) {
                operate(instance, site);
            }
        }
        List<RunningInstance.Arrival> held;
        try (RunningInstance instance = new RunningInstance(workingFolder, Map.of(), "processor")) {
            for (SampleSite site : planners) {
                openARequest(instance, site);
            }
            held = instance.catchUp();
        }
        List<SpecificRecord> nextInputs = new ArrayList<>();
        for (SampleSite site : sites) {
            IntStream.range(0, planners.contains(site) ? 1 : PROCESS_CYCLES_AHEAD)
                    .forEach(cycle -> nextInputs.addAll(site.report()));
        }
        new StoppedInstance(target.resolve("requests-in-flight")).save(workingFolder, held, nextInputs);

        try (RunningInstance instance = new RunningInstance(workingFolder, Map.of(), "worker")) {
            for (SampleSite site : planners) {
                long open = instance.seen(SolveRequest.class, site.id())
                        .mapToLong(SolveRequest::getDecisionId)
                        .max()
                        .orElseThrow();
                instance.await(SolveResult.class, site.id(), result -> result.getDecisionId() == open);
            }
            held = instance.catchUp();
        }
        new StoppedInstance(target.resolve("results-in-flight")).save(workingFolder, held, nextInputs);
    }

    private void operate(RunningInstance instance, SampleSite site) throws IOException {
        instance.send(List.of(site.definition));
        instance.await(Alert.class, site.id(), alert -> alert.getCode().equals("site-added"));
        // A process goes on until it has just been given its second move, which its readings have yet to show.
        while (instance.seen(Schedule.class, site.id()).count() < (planners.contains(site) ? 1 : 2)
                || instance.lastDecision(site.id()) < CYCLES) {
            long before = instance.lastDecision(site.id());
            instance.send(site.report());
            instance.awaitDecision(site.id(), site.time(), before);
            instance.seen(SetPoint.class, site.id())
                    .filter(setPoint -> setPoint.getDecisionId() > before)
                    .forEach(site::follow);
            placeAnOrder(instance, site, before);
        }
        if (site.kind.equals("network")) {
            override(instance, site);
        }
        assertThat(instance.seen(SetPoint.class, site.id())).noneMatch(one -> one.getOrigin() == Origin.FALLBACK);
    }

    private static void placeAnOrder(RunningInstance instance, SampleSite site, long number) throws IOException {
        for (OrderRequest order : site.order("order-" + number).stream().toList()) {
            instance.send(List.of(order));
            instance.await(
                    Schedule.class,
                    site.id(),
                    schedule -> schedule.getOrders().stream()
                            .anyMatch(answer -> answer.getOrderId().equals(order.getOrderId())
                                    && answer.getStatus() == OrderStatus.CONFIRMED));
        }
    }

    private static void override(RunningInstance instance, SampleSite site) throws IOException {
        long before = instance.lastDecision(site.id());
        instance.send(List.of(Samples.command(site.id(), CommandAction.OVERRIDE)
                .setOperator("night shift")
                .setAsset("bulk-valve")
                .setValue(12.5)
                .setUntil(site.time().plus(Duration.ofDays(2)))
                .build()));
        instance.await(Schedule.class, site.id(), schedule -> schedule.getDecisionId() > before);
        instance.seen(SetPoint.class, site.id())
                .filter(setPoint -> setPoint.getDecisionId() > before)
                .forEach(site::follow);
    }

    /** A new order asks for a plan at once. A site that takes no orders asks for one in its next cycle. */
    private static void openARequest(RunningInstance instance, SampleSite site) throws IOException {
        long before = instance.lastDecision(site.id());
        instance.send(
                site.order("unanswered").<List<SpecificRecord>>map(List::of).orElseGet(site::report));
        instance.await(SolveRequest.class, site.id(), request -> request.getDecisionId() > before);
    }
}
