package io.headgate.app.channel;

import static io.headgate.app.Rig.START;
import static io.headgate.app.Rig.hour;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.headgate.app.Kinds;
import io.headgate.app.Outside;
import io.headgate.app.Rig;
import io.headgate.app.Samples;
import io.headgate.schemas.CommandAction;
import io.headgate.schemas.OrderAction;
import io.headgate.schemas.OrderAnswer;
import io.headgate.schemas.OrderRequest;
import io.headgate.schemas.OrderStatus;
import io.headgate.schemas.Origin;
import io.headgate.schemas.Quality;
import io.headgate.schemas.Schedule;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.SiteDefinition;
import io.headgate.schemas.SolveRequest;
import io.headgate.schemas.SolveResult;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;
import org.assertj.core.groups.Tuple;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ChannelSiteTest {
    private static final String SITE = """
            id: main
            kind: channel
            flowScale: 3600
            pools:
              - {id: top, cIn: 0.1, cOut: 0.1, delayMinutes: 1, level: &band {reference: 1, min: 0.9, max: 1.1},
                 controller: &gate {kappa: 0.015, phi: 47, rho: 3.5, gamma: 0.7}}
              - {id: end, cIn: 0.1, cOut: 0.1, delayMinutes: 1, level: *band, controller: *gate}
            """;

    private final Rig rig = report(new Rig(new SiteDefinition("main", SITE, "main.yaml", SiteClock.WALL)))
            .solve();

    @Test
    void anOrderIsConfirmedAtOnceAndItsOfftakeOpensAndClosesOnTime() {
        rig.at(0.01).send(order("a", 3.1, 40).setDurationMinutes(60).build()).solve();

        assertThat(news())
                .extracting(OrderAnswer::getStatus, OrderAnswer::getStart)
                .containsExactly(tuple(OrderStatus.CONFIRMED, hour(3.1)));
        report(rig.at(3)).solve();
        assertThat(offtake()).containsExactly(tuple(hour(3), 0.0), tuple(hour(3.1), 144.0));
        // No plant opens the off-take here, so silence stands in for its readings.
        rig.at(4.02).tick().solve();
        assertThat(offtake()).containsExactly(tuple(hour(4), 144.0), tuple(hour(4.1), 0.0));
    }

    @Test
    void twoOrdersThatWouldDrainThePoolTogetherAreStaggered() {
        rig.send(order("a", 5, 50).build())
                .solve()
                .send(order("b", 5, 50).build())
                .solve();

        List<OrderAnswer> schedule = rig.last(Schedule.class).getOrders();
        assertThat(schedule)
                .extracting(OrderAnswer::getStatus)
                .containsExactly(OrderStatus.CONFIRMED, OrderStatus.CONFIRMED);
        assertThat(Duration.between(schedule.get(0).getStart(), schedule.get(1).getStart())
                        .abs()
                        .toMinutes())
                .isBetween(10L, 120L);
    }

    @Test
    void aFallbackJustAfterAnOverrideEndsStillDeliversTheOrders() {
        rig.at(0.01).send(order("a", 3, 40).setDurationMinutes(120).build()).solve();
        report(rig.at(3))
                .send(Samples.command("main", CommandAction.OVERRIDE)
                        .setAsset("top")
                        .setValue(0.0)
                        .setUntil(hour(3.1))
                        .build())
                .solve();
        rig.at(3.11).tick().at(3.2).tick();
        assertThat(rig.last(SetPoint.class).getOrigin()).isEqualTo(Origin.FALLBACK);
        assertThat(offtake()).containsExactly(tuple(hour(3.11), 144.0));
    }

    @Test
    void aRepeatedRequestChangesNothing() {
        OrderRequest request = order("a", 5, 40).build();
        rig.send(request, request).solve();
        Map<String, SpecificRecord> state = Map.copyOf(rig.state);
        int outputs = rig.outputs.size();

        rig.send(
                request,
                OrderRequest.newBuilder(request).setIssuedAt(hour(0.001)).build());

        assertThat(rig.state).isEqualTo(state);
        assertThat(rig.outputs).hasSize(outputs);
        assertThat(news()).hasSize(1);
    }

    static Stream<Arguments> wrongRequests() {
        return Stream.of(
                Arguments.of(order("a", 5, 40).setAsset("edn"), "There is no pool \"edn\". Did you mean \"end\"?"),
                Arguments.of(order("a", 5, -40), "The flow is -40 L/s"),
                Arguments.of(order("a", 5, Double.NaN), "The flow is NaN"),
                Arguments.of(order("a", -1, 40), "is in the past"),
                Arguments.of(order("a", 5, 40).setStart(null), "has no start"),
                Arguments.of(order("a", 5, 40).setStart(Instant.ofEpochMilli(Long.MAX_VALUE)), "days ahead"),
                Arguments.of(order("a", 5, 40).setUnit("buckets"), "not a unit of flow"),
                Arguments.of(order("a", 5, 40).setDurationMinutes(0), "The duration is 0"),
                Arguments.of(order("a", 0.5, 40).setLatestStart(hour(0.6)), "60 minutes of notice"),
                Arguments.of(order("a", 5, 40).setEarliestStart(hour(6)), "not between"),
                Arguments.of(order("a", 5, 40).setAction(OrderAction.UNKNOWN), "action is unknown"),
                Arguments.of(order("", 5, 40), "id needs"));
    }

    @ParameterizedTest
    @MethodSource("wrongRequests")
    void aWrongRequestIsRefusedWithoutASolve(OrderRequest.Builder request, String reason) {
        rig.send(request.build());

        assertThat(news()).singleElement().satisfies(answer -> {
            assertThat(answer.getStatus()).isEqualTo(OrderStatus.REFUSED);
            assertThat(answer.getReason()).contains(reason);
        });
        assertThat(rig.all(SolveRequest.class)).hasSize(1);
    }

    @Test
    void anOrderPastTheLimitIsRefusedWithoutWaitingForASolve() {
        IntStream.rangeClosed(0, 400)
                .forEach(i -> rig.send(order("order-" + i, 5, 1).build()));

        assertThat(news()).singleElement().satisfies(answer -> {
            assertThat(answer.getOrderId()).isEqualTo("order-400");
            assertThat(answer.getReason()).contains("already has 400 open orders");
        });
    }

    @Test
    void aCancellationThatArrivesFirstStopsItsOrder() {
        rig.send(cancel("a"), order("a", 5, 40).build());

        assertThat(news())
                .extracting(OrderAnswer::getStatus)
                .containsExactly(OrderStatus.CANCELLED, OrderStatus.REFUSED);
        assertThat(news().get(1).getReason()).contains("was cancelled");
    }

    @Test
    void anOrderThatArrivesDuringASolveIsAnsweredByTheNext() {
        rig.send(order("a", 5, 40).build(), order("b", 9, 40).build()).solve();
        assertThat(news()).extracting(OrderAnswer::getOrderId).containsExactly("a");

        rig.solve();

        assertThat(news()).extracting(OrderAnswer::getOrderId).containsExactly("a", "b");
    }

    @Test
    void anOrderCancelledDuringItsSolveIsNotConfirmed() {
        SolveResult overtaken = rig.send(order("a", 5, 40).build()).answer();

        rig.send(cancel("a"), overtaken).solve();

        assertThat(news())
                .extracting(OrderAnswer::getStatus)
                .doesNotContain(OrderStatus.CONFIRMED)
                .endsWith(OrderStatus.CANCELLED);
    }

    @Test
    void anImpossibleOrderNamesThePoolTheLimitAndAFlowThatThenFits() {
        rig.send(order("huge", 5, 400).build(), order("b", 9, 40).build())
                .solve()
                .solve();

        OrderAnswer refusal = news().get(0);
        assertThat(refusal.getReason())
                .containsPattern("pool \"(top|end)\" (falls|rises) to .* its (minimum|maximum) of")
                .contains("It would fit at");
        assertThat(news().get(1).getStatus()).isEqualTo(OrderStatus.CONFIRMED);
        rig.send(order("huge", 5, refusal.getOfferedFlow()).setRevision(2).build())
                .solve();
        assertThat(news().get(2).getStatus()).isEqualTo(OrderStatus.CONFIRMED);
    }

    @Test
    void aRigidOrderIsOfferedTheNearestStartThatThenFits() {
        rig.send(rigid("a", hour(5))).solve().send(rigid("b", hour(5))).solve();

        rig.send(OrderRequest.newBuilder(rigid("b", news().get(1).getOfferedStart()))
                        .setRevision(2)
                        .build())
                .solve();

        assertThat(news())
                .extracting(OrderAnswer::getStatus)
                .containsExactly(OrderStatus.CONFIRMED, OrderStatus.REFUSED, OrderStatus.CONFIRMED);
    }

    @Test
    void aRefusedChangeLeavesTheConfirmedOrderAndAGoodOneReplacesIt() {
        rig.send(order("a", 5, 40).build())
                .solve()
                .send(order("a", 5, 400)
                        .setAction(OrderAction.CHANGE)
                        .setRevision(2)
                        .build())
                .solve();
        assertThat(rig.last(Schedule.class).getOrders())
                .extracting(OrderAnswer::getStatus, OrderAnswer::getFlow)
                .containsExactly(tuple(OrderStatus.REFUSED, 400.0), tuple(OrderStatus.CONFIRMED, 40.0));

        rig.send(order("a", 8, 30).setAction(OrderAction.CHANGE).setRevision(3).build())
                .solve();

        assertThat(rig.last(Schedule.class).getOrders())
                .extracting(OrderAnswer::getStart)
                .containsExactly(hour(8));
    }

    @Test
    void anOrderInsideItsNoticeCannotBeCancelled() {
        rig.send(order("a", 1.5, 40).build()).solve();

        report(rig.at(0.75)).solve().send(cancel("a"));

        assertThat(news().get(1).getReason()).contains("stays as it is");
        assertThat(rig.last(SolveRequest.class).getDecisionId()).isEqualTo(3);
    }

    @Test
    void aFallbackDeliversConfirmedOrdersButNotCancelledOnesAndRefusesNewOnes() {
        rig.send(order("kept", 6.1, 30).build())
                .solve()
                .send(order("dropped", 6.1, 10).build())
                .solve();

        rig.at(4.1)
                .tick()
                .send(cancel("dropped"), order("late", 9, 40).build())
                .at(6.05)
                .tick();

        assertThat(news().get(3).getReason()).contains("cannot schedule orders now", "no believable level");
        assertThat(rig.last(SetPoint.class).getOrigin()).isEqualTo(Origin.FALLBACK);
        assertThat(offtake()).containsExactly(tuple(hour(6), 0.0), tuple(hour(6.1), 108.0));
    }

    @Test
    void anOrderWhoseSolveIsLostIsStillAnswered() {
        rig.send(order("a", 5, 40).build()).at(0.05).tick();

        assertThat(news())
                .singleElement()
                .extracting(OrderAnswer::getReason)
                .asString()
                .contains("no solver answered");
    }

    @ParameterizedTest
    @CsvSource({"0, too near|below|above", "-9999, no start within its window"})
    void aWorkersAnswerIsNotBelieved(double shift, String fault) {
        rig.send(rigid("a", hour(5))).solve().send(order("b", 5, 50).build());

        rig.send(SolveResult.newBuilder(rig.answer())
                .setDetails("{\"shiftMinutes\": {\"a\": 0, \"b\": " + shift + "}}")
                .build());

        assertThat(rig.last(SetPoint.class).getReason())
                .contains("failed the check")
                .containsPattern(fault);
        assertThat(news().get(1).getStatus()).isEqualTo(OrderStatus.REFUSED);
    }

    @Test
    void anOrderWaitsForAnOverrideOfItsOfftakeToEnd() {
        rig.send(Samples.command("main", CommandAction.OVERRIDE)
                        .setAsset("end")
                        .setValue(50.0)
                        .setUntil(hour(6))
                        .build())
                .solve();

        rig.send(order("a", 5, 40).build()).solve();

        assertThat(news().get(0).getStart()).isAfterOrEqualTo(hour(6));
        assertThat(rig.last(SetPoint.class))
                .extracting(SetPoint::getValue, SetPoint::getOrigin)
                .containsExactly(50.0, Origin.OPERATOR);
    }

    @Tag("slow")
    @ParameterizedTest
    @ValueSource(longs = {1, 2})
    void onAPlantWithTrueDelaysEveryOrderIsAnsweredAndEveryLevelHoldsAtEveryInstant(long seed) throws IOException {
        String text = Files.readString(Outside.ROOT.resolve("examples/channel.yaml"));
        ChannelFile file = ((ChannelSite) Kinds.ALL.read("channel.yaml", text)).file();
        ChannelPlant plant = new ChannelPlant(file, seed, 2);
        Rig loop = new Rig(new SiteDefinition("east-main", text, "channel.yaml", SiteClock.WALL));

        Set<String> placed = new HashSet<>();
        for (int cycle = 0; cycle < 72; cycle++) {
            loop.cycle(plant, cycle / 2.0, record -> {
                placed.addAll(record instanceof OrderRequest request ? List.of(request.getOrderId()) : List.of());
                return record;
            });
        }

        assertThat(news(loop).stream().map(OrderAnswer::getOrderId).collect(Collectors.toSet()))
                .isEqualTo(placed)
                .hasSizeGreaterThan(40);
        assertThat(loop.all(SetPoint.class)).extracting(SetPoint::getOrigin).containsOnly(Origin.SOLVER);
        assertThat(plant.leastMargin()).as("held, and not by being timid").isBetween(0.0, 0.02);
    }

    private static Rig report(Rig rig) {
        return rig.send(
                new SensorReading("main", "top", rig.wall, 1.0, "m", Quality.GOOD),
                new SensorReading("main", "end", rig.wall, 1.0, "m", Quality.GOOD));
    }

    private static OrderRequest.Builder order(String id, double startHour, double litresASecond) {
        return OrderRequest.newBuilder()
                .setSite("main")
                .setOrderId(id)
                .setAction(OrderAction.PLACE)
                .setIssuedAt(START)
                .setAsset("end")
                .setStart(hour(startHour))
                .setDurationMinutes(180)
                .setFlow(litresASecond)
                .setUnit("L/s");
    }

    private static OrderRequest rigid(String id, Instant start) {
        return order(id, 0, 50)
                .setStart(start)
                .setEarliestStart(start)
                .setLatestStart(start)
                .build();
    }

    private static OrderRequest cancel(String id) {
        return OrderRequest.newBuilder()
                .setSite("main")
                .setOrderId(id)
                .setAction(OrderAction.CANCEL)
                .setIssuedAt(START)
                .build();
    }

    private List<OrderAnswer> news() {
        return news(rig);
    }

    private static List<OrderAnswer> news(Rig rig) {
        return rig.all(Schedule.class).stream()
                .flatMap(schedule -> schedule.getOrders().stream())
                .filter(OrderAnswer::getNews)
                .toList();
    }

    /** The last decision's set-points for the lower pool. */
    private List<Tuple> offtake() {
        long last = rig.last(SetPoint.class).getDecisionId();
        return rig.all(SetPoint.class).stream()
                .filter(setPoint ->
                        setPoint.getDecisionId() == last && setPoint.getAsset().equals("end"))
                .map(setPoint -> tuple(setPoint.getValidFrom(), setPoint.getValue()))
                .toList();
    }
}
