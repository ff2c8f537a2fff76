package io.headgate.app.released;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.util.ByteBufferBackedInputStream;
import io.headgate.app.Outside;
import io.headgate.app.kafka.Cluster;
import io.headgate.schemas.Alert;
import io.headgate.schemas.DeadLetter;
import io.headgate.schemas.Mode;
import io.headgate.schemas.OperatorCommand;
import io.headgate.schemas.OrderAction;
import io.headgate.schemas.OrderAnswer;
import io.headgate.schemas.OrderRequest;
import io.headgate.schemas.OrderStatus;
import io.headgate.schemas.Origin;
import io.headgate.schemas.Schedule;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.SiteDefinition;
import io.headgate.schemas.SolveRequest;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.apache.avro.specific.SpecificRecord;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Starts today's launcher on the data folders that releases left. Its clock is set back to just after the stop, since
 * deadlines, overrides and the broker's retention would otherwise all run out as the sample grows old.
 */
@Tag("slow")
@Timeout(400)
class UpgradeIT {
    private static final String PROCESS = "riverside-works";
    private static final DateTimeFormatter START_AT =
            DateTimeFormatter.ofPattern("@yyyy-MM-dd HH:mm:ss").withZone(ZoneOffset.UTC);

    private RunningInstance instance;
    private List<SpecificRecord> stored;

    static Stream<StoppedInstance> samples() {
        return Release.all().stream()
                .flatMap(release -> release.files(StoppedInstance.FOLDER).stream())
                .map(StoppedInstance::new);
    }

    @ParameterizedTest
    @MethodSource("samples")
    void aReleasedDataFolderOpensWholeAndEverySiteCarriesOn(StoppedInstance sample, @TempDir Path folder)
            throws Exception {
        Instant stop = sample.stoppedAt();
        sample.unpackInto(folder);
        try (RunningInstance started =
                new RunningInstance(folder, clockSetTo(stop.plusSeconds(2)), "processor,worker")) {
            instance = started;
            List<RunningInstance.Arrival> old = instance.catchUp().stream()
                    .filter(arrival -> arrival.time().isBefore(stop))
                    .toList();
            stored = old.stream().map(RunningInstance.Arrival::record).toList();
            assertThat(StoppedInstance.count(old.stream())).isEqualTo(sample.counts());
            List<String> sites =
                    stored(SiteDefinition.class).map(SiteDefinition::getSite).toList();
            assertThat(sites).hasSizeGreaterThanOrEqualTo(5).contains(PROCESS);

            for (String site : sites) {
                if (!site.equals(PROCESS)) {
                    requireTheOpenRequestIsDecided(site);
                }
                feed(site, sample.nextInputs());
            }

            requireTheOverrideHolds();
            requireTheOrdersStand();
            requireTheProcessFinishesItsMove();
            sites.forEach(this::requireUndisturbed);
            assertThat(instance.catchUp()).noneMatch(arrival -> arrival.record() instanceof DeadLetter);
        }
    }

    /** The environment in which a process finds the wall clock at this time, and running. */
    private static Map<String, String> clockSetTo(Instant time) throws Exception {
        Outside.need(Outside.succeeds("faketime", "-f", "+0", "true"), "faketime is absent");
        return Map.of(
                "LD_PRELOAD", Outside.output("faketime", "-m", "-f", "+0", "printenv", "LD_PRELOAD"),
                "FAKETIME", START_AT.format(time),
                "TZ", "UTC",
                // The JVM times its waits by the monotonic clock, and spins if that is tampered with.
                "FAKETIME_DONT_FAKE_MONOTONIC", "1",
                "FAKETIME_FORCE_MONOTONIC_FIX", "0",
                "NO_FAKE_STAT", "1");
    }

    private <T> Stream<T> stored(Class<T> type) {
        return stored.stream().filter(type::isInstance).map(type::cast);
    }

    private <T extends SpecificRecord> Stream<T> stored(Class<T> type, String site) {
        return stored(type).filter(record -> Cluster.siteOf(record).equals(site));
    }

    private long lastStoredDecision(String site) {
        return stored(SetPoint.class, site)
                .mapToLong(SetPoint::getDecisionId)
                .max()
                .orElseThrow();
    }

    private List<SetPoint> newSetPoints(String site) {
        long last = lastStoredDecision(site);
        return instance.seen(SetPoint.class, site)
                .filter(setPoint -> setPoint.getDecisionId() > last)
                .toList();
    }

    private void requireTheOpenRequestIsDecided(String site) throws IOException {
        long open = stored(SolveRequest.class, site)
                .mapToLong(SolveRequest::getDecisionId)
                .max()
                .orElseThrow();
        assertThat(open).as("the open request of " + site).isGreaterThan(lastStoredDecision(site));

        instance.await(SetPoint.class, site, setPoint -> setPoint.getDecisionId() >= open);

        assertThat(instance.seen(Schedule.class, site).map(Schedule::getDecisionId))
                .as("the plans of %s, whose set-points are %s", site, newSetPoints(site))
                .contains(open);
    }

    /** Sends a site's forecasts, and then its readings cycle by cycle, each once the last has been decided. */
    private void feed(String site, List<SpecificRecord> inputs) throws IOException {
        Map<Boolean, List<SpecificRecord>> byIsReading = inputs.stream()
                .filter(input -> Cluster.siteOf(input).equals(site))
                .collect(Collectors.partitioningBy(SensorReading.class::isInstance));
        instance.send(byIsReading.get(false));
        Map<Instant, List<SensorReading>> cycles = byIsReading.get(true).stream()
                .map(SensorReading.class::cast)
                .collect(Collectors.groupingBy(SensorReading::getTime, TreeMap::new, Collectors.toList()));
        for (Map.Entry<Instant, List<SensorReading>> cycle : cycles.entrySet()) {
            long before = instance.lastDecision(site);
            instance.send(cycle.getValue());
            instance.awaitDecision(site, cycle.getKey(), before);
        }
    }

    private void requireTheOverrideHolds() {
        OperatorCommand override = stored(OperatorCommand.class).findFirst().orElseThrow();

        assertThat(newSetPoints(override.getSite()))
                .filteredOn(setPoint -> setPoint.getAsset().equals(override.getAsset()))
                .hasSizeGreaterThan(1)
                .allMatch(setPoint ->
                        setPoint.getOrigin() == Origin.OPERATOR && setPoint.getValue() == override.getValue());
    }

    /** The order that had no answer gets one, and a confirmed one is still known, so it can be cancelled. */
    private void requireTheOrdersStand() throws IOException {
        Map<String, List<OrderRequest>> bySite =
                stored(OrderRequest.class).collect(Collectors.groupingBy(OrderRequest::getSite));
        assertThat(bySite).hasSizeGreaterThanOrEqualTo(2);
        for (List<OrderRequest> orders : bySite.values()) {
            OrderRequest unanswered = orders.get(orders.size() - 1);
            OrderRequest confirmed = orders.get(orders.size() - 2);
            assertThat(answerTo(unanswered).getStatus()).isEqualTo(OrderStatus.CONFIRMED);

            OrderRequest cancellation = OrderRequest.newBuilder(confirmed)
                    .setAction(OrderAction.CANCEL)
                    .setRevision(confirmed.getRevision() + 1)
                    .build();
            instance.send(List.of(cancellation));

            assertThat(answerTo(cancellation).getStatus()).isEqualTo(OrderStatus.CANCELLED);
        }
    }

    private OrderAnswer answerTo(OrderRequest order) throws IOException {
        Schedule schedule = instance.await(
                Schedule.class,
                order.getSite(),
                one -> answersIn(one, order).findAny().isPresent());
        return answersIn(schedule, order).findFirst().orElseThrow();
    }

    private static Stream<OrderAnswer> answersIn(Schedule schedule, OrderRequest order) {
        return schedule.getOrders().stream()
                .filter(answer ->
                        answer.getOrderId().equals(order.getOrderId()) && answer.getRevision() == order.getRevision());
    }

    /** It holds the move that it had begun, measures it, and makes the next with all that it had measured before. */
    private void requireTheProcessFinishesItsMove() throws IOException {
        long last = lastStoredDecision(PROCESS);
        Map<String, Double> target = valuesOf(last);
        assertThat(target).as("the move that had just begun").isNotEqualTo(valuesOf(last - 1));

        assertThat(valuesOf(last + 1)).isEqualTo(target);
        assertThat(valuesOf(instance.lastDecision(PROCESS))).isNotEqualTo(target);
        List<JsonNode> before = historyIn(stored(SolveRequest.class, PROCESS));
        assertThat(historyIn(instance.seen(SolveRequest.class, PROCESS)))
                .hasSize(before.size() + 1)
                .containsAll(before);
    }

    private Map<String, Double> valuesOf(long decision) {
        return instance.seen(SetPoint.class, PROCESS)
                .filter(setPoint -> setPoint.getDecisionId() == decision)
                .collect(Collectors.toMap(SetPoint::getAsset, SetPoint::getValue));
    }

    /** The measured moves in the last of these requests. */
    private static List<JsonNode> historyIn(Stream<SolveRequest> requests) throws IOException {
        ByteBuffer content =
                requests.reduce((earlier, later) -> later).orElseThrow().getContent();
        try (InputStream caseFile = new GZIPInputStream(new ByteBufferBackedInputStream(content.duplicate()))) {
            return new ObjectMapper()
                    .readTree(caseFile)
                    .at("/inputs/history")
                    .valueStream()
                    .toList();
        }
    }

    private void requireUndisturbed(String site) {
        assertThat(newSetPoints(site))
                .isNotEmpty()
                .allMatch(setPoint -> setPoint.getMode() == Mode.AUTOMATIC && setPoint.getOrigin() != Origin.FALLBACK);
        assertThat(instance.seen(SetPoint.class, site)
                        .map(setPoint ->
                                List.of(setPoint.getDecisionId(), setPoint.getAsset(), setPoint.getValidFrom())))
                .doesNotHaveDuplicates();
        assertThat(instance.seen(Alert.class, site).map(Alert::getCode))
                .containsOnlyOnce("site-added")
                .doesNotContain("internal-error", "fallback");
    }
}
