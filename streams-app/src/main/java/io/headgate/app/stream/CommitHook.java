package io.headgate.app.stream;

import java.util.Map;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.internals.InternalProcessorContext;
import org.apache.kafka.streams.processor.internals.ProcessorNode;
import org.apache.kafka.streams.processor.internals.ProcessorRecordContext;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.internals.CacheFlushListener;
import org.apache.kafka.streams.state.internals.CachedStateStore;

/**
 * Lets a processor forward what it holds just before its task commits, inside the transaction that takes its offsets.
 *
 * <p>Streams offers that moment only to the caches of its stores, so this is a store that holds nothing and poses as a
 * cache. The types that it needs are internal to Streams. {@code IntakeTest} fails if a new version stops calling it.
 */
final class CommitHook implements StateStore, CachedStateStore<Void, Void> {
    private static final String NAME = "commit-hook";

    private Runnable beforeCommit = () -> {};
    private boolean open;

    /** Call it from the processor's {@code init}. Streams makes a new processor after it has aborted a transaction. */
    static void install(ProcessorContext<?, ?> context, Runnable action) {
        InternalProcessorContext<?, ?> task = (InternalProcessorContext<?, ?>) context;
        ProcessorNode<?, ?, ?, ?> processor = task.currentNode();
        CommitHook hook = context.getStateStore(NAME);
        hook.beforeCommit = () -> {
            ProcessorNode<?, ?, ?, ?> node = task.currentNode();
            ProcessorRecordContext record = task.recordContext();
            task.setCurrentNode(processor);
            task.setRecordContext(
                    new ProcessorRecordContext(context.currentSystemTimeMs(), -1, -1, null, new RecordHeaders()));
            try {
                action.run();
            } finally {
                task.setCurrentNode(node);
                task.setRecordContext(record);
            }
        };
    }

    @Override
    public void flushCache() {
        beforeCommit.run();
    }

    @Override
    public void clearCache() {
        // It is called on a task that becomes a standby, by when the processor has been closed.
    }

    @Override
    public boolean setFlushListener(CacheFlushListener<Void, Void> listener, boolean sendOldValues) {
        return false;
    }

    @Override
    public String name() {
        return NAME;
    }

    @Override
    public void init(StateStoreContext context, StateStore root) {
        context.register(root, (key, value) -> {});
        open = true;
    }

    @Override
    public void close() {
        beforeCommit = () -> {};
        open = false;
    }

    @Override
    public boolean persistent() {
        return false;
    }

    @Override
    public boolean isOpen() {
        return open;
    }

    /** It has no changelog, so it needs no topic. */
    static final class Builder implements StoreBuilder<CommitHook> {
        @Override
        public CommitHook build() {
            return new CommitHook();
        }

        @Override
        public String name() {
            return NAME;
        }

        @Override
        public boolean loggingEnabled() {
            return false;
        }

        @Override
        public Map<String, String> logConfig() {
            return Map.of();
        }

        @Override
        public Builder withCachingEnabled() {
            return this;
        }

        @Override
        public Builder withCachingDisabled() {
            return this;
        }

        @Override
        public Builder withLoggingEnabled(Map<String, String> config) {
            throw new UnsupportedOperationException("A commit hook holds nothing to log.");
        }

        @Override
        public Builder withLoggingDisabled() {
            return this;
        }
    }
}
