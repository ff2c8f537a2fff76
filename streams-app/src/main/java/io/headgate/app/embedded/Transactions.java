package io.headgate.app.embedded;

import static io.headgate.app.embedded.Requests.await;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import org.apache.kafka.clients.admin.AbortTransactionSpec;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ProducerState;
import org.apache.kafka.clients.admin.TransactionDescription;
import org.apache.kafka.clients.admin.TransactionListing;
import org.apache.kafka.clients.admin.TransactionState;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TransactionalIdNotFoundException;

/**
 * Compares what the partitions know of transactions with what their coordinator knows.
 *
 * <p>Clients may be at work meanwhile. The partitions are therefore read first, since the coordinator learns of each step
 * before they do.
 */
final class Transactions {
    private static final Duration LONGEST_ENDING = Duration.ofSeconds(20);
    private static final Duration BETWEEN_LOOKS = Duration.ofMillis(50);
    private static final Set<TransactionState> ENDING =
            Set.of(TransactionState.PREPARE_COMMIT, TransactionState.PREPARE_ABORT);

    private final Admin admin;
    private final Collection<TopicPartition> partitions;

    /** A producer, as one partition knows it. */
    private record Writer(TopicPartition partition, ProducerState state) {
        boolean isOpen() {
            return state.currentTransactionStartOffset().isPresent();
        }

        boolean isInSameTransactionAs(Writer other) {
            return partition.equals(other.partition)
                    && state.currentTransactionStartOffset().equals(other.state.currentTransactionStartOffset());
        }

        boolean isAheadOf(TransactionDescription transaction) {
            return state.producerId() == transaction.producerId()
                    && state.producerEpoch() > transaction.producerEpoch();
        }

        boolean isPartOf(TransactionDescription transaction) {
            return state.producerId() == transaction.producerId()
                    && transaction.topicPartitions().contains(partition);
        }
    }

    Transactions(Admin admin, Collection<TopicPartition> partitions) {
        this.admin = admin;
        this.partitions = partitions;
    }

    /**
     * Lets the coordinator end the transactions that it was ending, and returns whether it has lost epochs that a partition
     * has seen. The partition then refuses its markers, and it never lets that producer start again.
     */
    boolean coordinatorIsBehind() {
        List<Writer> writers = writers();
        List<TransactionDescription> known = known();
        List<TransactionDescription> sound = known.stream()
                .filter(transaction -> writers.stream().noneMatch(writer -> writer.isAheadOf(transaction)))
                .toList();
        List<TransactionDescription> ending = new ArrayList<>(sound);
        ending.removeIf(transaction -> !ENDING.contains(transaction.state()));
        Instant deadline = Instant.now().plus(LONGEST_ENDING);
        while (!ending.isEmpty() && Instant.now().isBefore(deadline)) {
            LockSupport.parkNanos(BETWEEN_LOOKS.toNanos());
            List<TransactionDescription> now = known();
            ending.removeIf(before -> now.stream().noneMatch(after -> isAtSameStep(before, after)));
        }
        return sound.size() < known.size() || !ending.isEmpty();
    }

    private static boolean isAtSameStep(TransactionDescription before, TransactionDescription after) {
        return before.producerId() == after.producerId()
                && before.producerEpoch() == after.producerEpoch()
                && before.state() == after.state();
    }

    /** Aborts each open transaction that the coordinator will never end (KIP-664), and returns where they were. */
    List<TopicPartition> abortHanging() {
        List<Writer> open = writers().stream().filter(Writer::isOpen).toList();
        if (open.isEmpty()) {
            return List.of();
        }
        List<TransactionDescription> known = known();
        List<Writer> hanging = writers().stream()
                .filter(writer -> open.stream().anyMatch(writer::isInSameTransactionAs))
                .filter(writer -> known.stream().noneMatch(writer::isPartOf))
                .toList();
        for (Writer writer : hanging) {
            ProducerState state = writer.state();
            await(admin.abortTransaction(new AbortTransactionSpec(
                            writer.partition(),
                            state.producerId(),
                            (short) state.producerEpoch(),
                            state.coordinatorEpoch().orElse(0)))
                    .all());
        }
        return hanging.stream().map(Writer::partition).distinct().toList();
    }

    private List<Writer> writers() {
        List<Writer> writers = new ArrayList<>();
        await(admin.describeProducers(partitions).all())
                .forEach((partition, found) ->
                        found.activeProducers().forEach(state -> writers.add(new Writer(partition, state))));
        return writers;
    }

    private List<TransactionDescription> known() {
        awaitCoordinator();
        List<String> ids = await(admin.listTransactions().all()).stream()
                .map(TransactionListing::transactionalId)
                .toList();
        return List.copyOf(await(admin.describeTransactions(ids).all()).values());
    }

    /** A coordinator that has yet to take up its log lists nothing, whereas a question about one id waits for it. */
    private void awaitCoordinator() {
        try {
            await(admin.describeTransactions(List.of("headgate-probe")).all());
        } catch (KafkaException e) {
            if (!(e.getCause() instanceof TransactionalIdNotFoundException)) {
                throw e;
            }
        }
    }
}
