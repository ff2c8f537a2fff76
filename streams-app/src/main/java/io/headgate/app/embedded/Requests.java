package io.headgate.app.embedded;

import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InterruptException;

/** Waits for the admin client, which has its own time limit. */
final class Requests {
    private Requests() {}

    /** A refusal is the cause of what this throws. */
    static <T> T await(Future<T> request) {
        try {
            return request.get();
        } catch (ExecutionException e) {
            throw new KafkaException(e.getMessage(), e.getCause());
        } catch (InterruptedException e) {
            throw new InterruptException(e);
        }
    }
}
