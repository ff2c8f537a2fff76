package io.headgate.connectors;

import java.io.IOException;
import java.security.GeneralSecurityException;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps a link to the plant, trying again after 1, 2, 4 and up to 30 seconds. One thread uses it. */
final class Reconnecting implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Reconnecting.class);
    private static final long LONGEST_WAIT_SECONDS = 30;

    private final PlantSettings settings;
    private final LinkState state;
    private @Nullable PlantLink link;
    private Instant nextTry = Instant.MIN;
    private long waitSeconds;

    interface Work {
        void on(PlantLink link) throws IOException;
    }

    Reconnecting(PlantSettings settings, LinkState state) {
        this.settings = settings;
        this.state = state;
    }

    static PlantLink open(PlantSettings settings) throws IOException, GeneralSecurityException {
        boolean reads = !settings.sink;
        return switch (settings.protocol) {
            case OPC_UA -> new OpcUaLink(settings);
            case MQTT -> new MqttLink(settings, reads);
            case SPARKPLUG -> new SparkplugLink(settings, reads);
        };
    }

    /** Does nothing while it waits to try again. The work starts only once the link is up, so it sees the present. */
    void use(Work work) {
        if (Instant.now().isBefore(nextTry)) {
            return;
        }
        try {
            if (link == null) {
                link = open(settings);
            }
            work.on(link);
            state.connected(link.warning().orElse(""));
            if (waitSeconds > 0) {
                LOG.info("{} answers again", settings.getString("url"));
            }
            waitSeconds = 0;
        } catch (IOException | GeneralSecurityException | RuntimeException e) {
            state.disconnected("The plant's server cannot be used: " + Failures.describe(e));
            close();
            waitSeconds = Math.min(LONGEST_WAIT_SECONDS, Math.max(1, 2 * waitSeconds));
            nextTry = Instant.now().plusSeconds(waitSeconds);
            LOG.warn(
                    "{} failed, and will be tried again in {} s: {}",
                    settings.getString("url"),
                    waitSeconds,
                    settings.withoutSecrets(e.toString()));
        }
    }

    @Override
    public void close() {
        if (link != null) {
            link.close();
            link = null;
        }
    }
}
