package io.headgate.app.faults;

import java.util.Map;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.server.policy.CreateTopicPolicy;

/** A broker's policy with the published rules of two hosted services. A topic's prefix chooses which applies. */
public final class HostedPolicy implements CreateTopicPolicy {
    static final String CONFLUENT_CLOUD = "cloud.";
    static final String MSK_SERVERLESS = "serverless.";

    @Override
    public void validate(RequestMetadata request) {
        request.configs().forEach((key, value) -> {
            boolean refused = request.topic().startsWith(MSK_SERVERLESS)
                    ? key.startsWith("segment.")
                    : request.topic().startsWith(CONFLUENT_CLOUD)
                            && key.equals("segment.bytes")
                            && Long.parseLong(value) < 52_428_800;
            if (refused) {
                throw new PolicyViolationException("The configuration is not allowed.");
            }
        });
    }

    @Override
    public void configure(Map<String, ?> settings) {}

    @Override
    public void close() {}
}
