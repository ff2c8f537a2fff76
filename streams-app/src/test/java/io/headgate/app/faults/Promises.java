package io.headgate.app.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.headgate.app.site.Site;
import io.headgate.app.site.layout.Actuator;
import io.headgate.schemas.Alert;
import io.headgate.schemas.OrderAnswer;
import io.headgate.schemas.OrderRequest;
import io.headgate.schemas.OrderStatus;
import io.headgate.schemas.Schedule;
import io.headgate.schemas.SetPoint;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.apache.avro.specific.SpecificRecord;

/** What must hold of one site's committed output, whatever went wrong. It shares nothing with the controller but the limits. */
final class Promises implements Consumer<SpecificRecord> {
    private final Map<String, Actuator> actuators;
    private final Set<List<Object>> published = new HashSet<>();
    private final Set<List<Object>> asked = new HashSet<>();
    private final Map<List<Object>, OrderStatus> answered = new HashMap<>();
    private long lastDecision;

    Promises(Site site) {
        actuators = site.actuators().stream().collect(Collectors.toMap(Actuator::id, actuator -> actuator));
    }

    /** Takes the orders that reached the site, and its output in order. */
    @Override
    public void accept(SpecificRecord record) {
        if (record instanceof OrderRequest order) {
            asked.add(List.of(order.getOrderId(), order.getRevision()));
        } else if (record instanceof SetPoint setPoint) {
            Actuator actuator = actuators.get(setPoint.getAsset());
            assertThat(setPoint.getValue()).as("%s", setPoint).isBetween(actuator.min(), actuator.max());
            assertThat(setPoint.getDecisionId()).as("%s", setPoint).isGreaterThanOrEqualTo(lastDecision);
            assertThat(published.add(List.of(setPoint.getDecisionId(), setPoint.getAsset(), setPoint.getValidFrom())))
                    .as("only once: %s", setPoint)
                    .isTrue();
            lastDecision = setPoint.getDecisionId();
        } else if (record instanceof Schedule schedule) {
            assertThat(schedule.getDecisionId() == 0 || published.add(List.of(schedule.getDecisionId())))
                    .as("only one schedule %d", schedule.getDecisionId())
                    .isTrue();
            for (OrderAnswer answer : schedule.getOrders()) {
                OrderStatus first = answered.computeIfAbsent(
                        List.of(answer.getOrderId(), answer.getRevision()), order -> answer.getStatus());
                assertThat(answer.getStatus()).as("%s", answer).isEqualTo(first);
            }
        } else if (record instanceof Alert alert) {
            assertThat(alert.getCode()).as(alert.getMessage()).isNotEqualTo("internal-error");
        }
    }

    /** Returns how many there were. */
    int requireEveryOrderAnswered() {
        assertThat(answered.keySet()).containsAll(asked);
        return asked.size();
    }
}
