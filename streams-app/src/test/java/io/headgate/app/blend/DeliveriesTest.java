package io.headgate.app.blend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.headgate.app.Kinds;
import io.headgate.app.Rig;
import io.headgate.schemas.DemandForecast;
import io.headgate.schemas.OrderAction;
import io.headgate.schemas.OrderAnswer;
import io.headgate.schemas.OrderRequest;
import io.headgate.schemas.OrderStatus;
import io.headgate.schemas.Schedule;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.SiteDefinition;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class DeliveriesTest {
    private final Rig rig = new Rig(new SiteDefinition("wells", BlendSiteTest.SITE, "wells.yaml", SiteClock.WALL));
    private final BlendPlant plant =
            (BlendPlant) Kinds.ALL.read("wells.yaml", BlendSiteTest.SITE).simulate(1);

    @Test
    void aCancellationMayCarryItsOrdersRevisionAndFreesThePlan() {
        rig.cycle(plant, 0, record -> record)
                .at(0.2)
                .send(order("a", 40).build())
                .tick()
                .solveAll();
        OrderRequest cancel = order("a", 40).setAction(OrderAction.CANCEL).build();
        rig.send(cancel, cancel).tick().solveAll();
        assertThat(answers())
                .extracting(OrderAnswer::getStatus)
                .containsExactly(OrderStatus.CONFIRMED, OrderStatus.CANCELLED);
        assertThat(rig.request().get("inputs").get("deliveries").items()).isEmpty();
    }

    @Test
    void anOrderPastTheLimitIsRefusedWithoutWaitingForASolve() {
        rig.cycle(plant, 0, record -> record).at(0.2);

        IntStream.rangeClosed(0, 500)
                .forEach(i -> rig.send(order("order-" + i, 1).build()));

        assertThat(answers()).singleElement().satisfies(answer -> {
            assertThat(answer.getOrderId()).isEqualTo("order-500");
            assertThat(answer.getReason()).contains("already holds 500 open orders");
        });
    }

    @Test
    void refusedOrdersDoNotFillTheBook() {
        rig.cycle(plant, 0, record -> record).at(0.2);
        IntStream.range(0, 510).forEach(i -> rig.send(order("wrong-" + i, -1).build()));
        rig.solveAll().send(order("a", 40).build()).tick().solveAll();
        assertThat(answers()).last().extracting(OrderAnswer::getStatus).isEqualTo(OrderStatus.CONFIRMED);
    }

    @Test
    void anImpossibleOrderDoesNotBlockAnotherAndARepeatChangesNothing() {
        rig.cycle(plant, 0, record -> record)
                .at(0.2)
                .send(order("big", 900).build(), order("small", 40).build())
                .tick()
                .solveAll();
        rig.send(order("small", 40).build()).tick().solveAll();

        assertThat(answers())
                .extracting(OrderAnswer::getOrderId, OrderAnswer::getStatus)
                .containsExactly(tuple("big", OrderStatus.REFUSED), tuple("small", OrderStatus.CONFIRMED));
        assertThat(answers().get(0).getReason()).contains("the delivery of \"big\"");
        for (int hour = 1; hour < 5; hour++) {
            rig.restart();
            rig.cycle(
                    plant,
                    hour,
                    record -> record instanceof DemandForecast forecast
                            ? DemandForecast.newBuilder(forecast)
                                    .setValues(Collections.nCopies(5, 100.0))
                                    .build()
                            : record);
        }
        assertThat(rig.all(SetPoint.class))
                .filteredOn(setPoint -> setPoint.getAsset().equals("main") && setPoint.getValue() > 139.9)
                .singleElement()
                .extracting(SetPoint::getValidFrom)
                .isEqualTo(answers().get(1).getStart());
    }

    static Stream<Arguments> badOrders() {
        return Stream.of(
                Arguments.of(order("a", 40).setAsset("twon"), "no outlet"),
                Arguments.of(order("a", -1), "positive"),
                Arguments.of(order("a", 40).setUnit("buckets"), "unit"),
                Arguments.of(order("a", 40).setDurationMinutes(90), "whole number"),
                Arguments.of(order("a", 40).setLatestStart(Rig.START), "Widen"),
                Arguments.of(order("a", 40).setDurationMinutes(6e18), "Widen"));
    }

    @ParameterizedTest
    @MethodSource("badOrders")
    void aBadOrderIsRefusedAtOnce(OrderRequest.Builder order, String reason) {
        rig.cycle(plant, 0, record -> record).send(order.build());

        assertThat(answers())
                .singleElement()
                .extracting(OrderAnswer::getReason)
                .asString()
                .contains(reason);
    }

    @Test
    void aCancellationThatComesFirstStillWins() {
        rig.cycle(plant, 0, record -> record)
                .send(
                        order("a", 40)
                                .setRevision(2)
                                .setAction(OrderAction.CANCEL)
                                .build(),
                        order("a", 40).build())
                .tick()
                .solveAll();

        assertThat(answers()).extracting(OrderAnswer::getStatus).containsExactly(OrderStatus.CANCELLED);
    }

    private List<OrderAnswer> answers() {
        return rig.all(Schedule.class).stream()
                .flatMap(schedule -> schedule.getOrders().stream())
                .toList();
    }

    private static OrderRequest.Builder order(String id, double flow) {
        return OrderRequest.newBuilder()
                .setSite("wells")
                .setOrderId(id)
                .setRevision(1)
                .setAction(OrderAction.PLACE)
                .setIssuedAt(Rig.START)
                .setAsset("town")
                .setStart(Rig.START.plusSeconds(3600))
                .setLatestStart(Rig.START.plusSeconds(3 * 3600))
                .setDurationMinutes(60)
                .setFlow(flow)
                .setUnit("m3/h");
    }
}
