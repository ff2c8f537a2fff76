package io.headgate.connectors;

import io.headgate.schemas.Quality;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoublePredicate;
import java.util.function.Supplier;

/** Waits for a device to report what was written. One that reports by exception need not repeat a value that it has. */
final class DeviceConfirmation {
    private static final Duration SECOND_WAIT = Duration.ofMillis(300);

    private final Duration patience;
    private final Map<String, Double> refused = new HashMap<>();

    /** What a device last said of a value. {@code problem} is empty if the quality is good. */
    record Report(double value, Quality quality, String problem) {
        PlantLink.Sample of(PlantSettings.Tag tag, Instant time) {
            return new PlantLink.Sample(tag, time, value, quality, problem);
        }
    }

    DeviceConfirmation(MqttKeys keys) {
        patience = keys.millis("confirm.timeout.ms");
    }

    /** A value that was refused before gets only a short wait, so that one deaf device does not hold up the others. */
    void await(
            MqttSession session,
            String address,
            double value,
            DoublePredicate matches,
            String readBack,
            Supplier<Optional<Report>> report)
            throws IOException {
        boolean again = Double.valueOf(value).equals(refused.remove(address));
        if (session.waitUntil(
                () -> report.get()
                        .filter(shown -> shown.quality() == Quality.GOOD && matches.test(shown.value()))
                        .isPresent(),
                again ? SECOND_WAIT : patience)) {
            return;
        }
        refused.put(address, value);
        String instead = report.get()
                .map(shown -> shown.quality() == Quality.GOOD
                        ? "shows " + shown.value() + "."
                        : "is not good. " + shown.problem())
                .orElse("shows nothing.");
        throw new PlantLink.WriteRefusedException(
                value + " was sent to " + address + ", but " + readBack + " " + instead
                        + " Check that the device takes remote set-points and that the broker's ACL allows the write. For a "
                        + "slow device, raise confirm.timeout.ms.");
    }
}
