package io.headgate.connectors;

import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.DateTime;
import org.jspecify.annotations.Nullable;

/**
 * Gives all readings of a tag their time from one clock, and watches the plant's clocks. A site passes over a reading
 * that is older than the last, so a mix of two clocks would lose every reading of the slower one.
 */
final class OpcUaClock {
    private static final Duration TOLERATED_SKEW = Duration.ofMinutes(1);

    private final String clock;
    private final Duration interval;
    private final Map<String, Seen> seen = new TreeMap<>();

    /** A tag's last read. A skew is how far a clock is ahead of this machine's. */
    private static final class Seen {
        Instant readAt = Instant.MIN;

        @Nullable
        Instant changedAt;

        Duration chosenSkew = Duration.ZERO;
        Duration serverSkew = Duration.ZERO;
        Duration deviceSkew = Duration.ZERO;
    }

    OpcUaClock(String clock, Duration interval) {
        this.clock = clock;
        this.interval = interval;
    }

    Instant timeOf(String tag, DataValue read, Instant now) {
        if (clock.equals("receipt")) {
            return now;
        }
        Seen last = seen.computeIfAbsent(tag, name -> new Seen());
        Optional<Instant> server = instant(read.serverTime());
        Optional<Instant> device = instant(read.sourceTime());
        if (read.statusCode().isGood()) {
            last.serverSkew = server.map(time -> Duration.between(now, time)).orElse(Duration.ZERO);
            device.ifPresent(time -> watchDevice(last, time, now));
        }
        // A value without a time, as a bad one often is, goes on from where the tag's clock last stood.
        Instant time = (clock.equals("device") ? device : server).orElse(now.plus(last.chosenSkew));
        last.chosenSkew = Duration.between(now, time);
        return time;
    }

    /** A steady value's time is rightly old, so only a change since the last read shows that a device is slow. */
    private void watchDevice(Seen last, Instant changedAt, Instant now) {
        boolean changed = last.changedAt != null && !changedAt.equals(last.changedAt);
        if (changedAt.isAfter(now) || (changed && changedAt.isBefore(last.readAt.minus(interval)))) {
            last.deviceSkew = Duration.between(now, changedAt);
        } else if (changed) {
            last.deviceSkew = Duration.ZERO;
        }
        last.changedAt = changedAt;
        last.readAt = now;
    }

    private static Optional<Instant> instant(@Nullable DateTime time) {
        return Optional.ofNullable(time).map(DateTime::getJavaInstant).filter(Instant.EPOCH::isBefore);
    }

    Optional<String> warning() {
        Optional<String> ofServer =
                clock.equals("server") ? warning("server", last -> last.serverSkew) : Optional.empty();
        return ofServer.or(() -> warning("device", last -> last.deviceSkew));
    }

    private Optional<String> warning(String whose, Function<Seen, Duration> skewOf) {
        return seen.entrySet().stream()
                .filter(tag -> skewOf.apply(tag.getValue()).abs().compareTo(TOLERATED_SKEW) > 0)
                .findFirst()
                .map(tag -> {
                    Duration skew = skewOf.apply(tag.getValue());
                    return "The " + whose + "'s time for " + tag.getKey() + " is about "
                            + skew.abs().plusSeconds(30).toMinutes() + " min "
                            + (skew.isNegative() ? "behind" : "ahead of")
                            + " the connector's clock. Set the clocks, or give " + OpcUaKeys.CLOCK + "=receipt.";
                });
    }
}
