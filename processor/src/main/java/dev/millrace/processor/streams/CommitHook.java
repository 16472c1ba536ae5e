package dev.millrace.processor.streams;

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
 * Runs an action just before each commit, inside the transaction.
 *
 * <p>Kafka Streams has no such callback. But it does flush the cache of each caching store at that moment, so this
 * poses as one. It is the only class that uses Streams' internals, and {@code CommitHookIT} guards the assumption.
 */
final class CommitHook implements StateStore, CachedStateStore<Void, Void> {
    static final String NAME = "commit-hook";

    private Runnable action = () -> {};
    private boolean open;

    /** Attaches an action to the hook of the processor that is being initialised. It may forward and use stores. */
    static void attach(ProcessorContext<?, ?> context, String topic, Runnable action) {
        InternalProcessorContext<?, ?> internal = (InternalProcessorContext<?, ?>) context;
        ProcessorNode<?, ?, ?, ?> node = internal.currentNode();
        CommitHook hook = context.getStateStore(NAME);
        hook.action = () -> {
            ProcessorRecordContext outerRecord = internal.recordContext();
            ProcessorNode<?, ?, ?, ?> outerNode = internal.currentNode();
            internal.setRecordContext(new ProcessorRecordContext(
                    context.currentSystemTimeMs(), -1, context.taskId().partition(), topic, new RecordHeaders()));
            internal.setCurrentNode(node);
            try {
                action.run();
            } finally {
                internal.setRecordContext(outerRecord);
                internal.setCurrentNode(outerNode);
            }
        };
    }

    @Override
    public void flushCache() {
        action.run();
    }

    @Override
    public void clearCache() {}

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

    /** Adds the hook to a topology. It has no contents, so there is nothing to cache or to log. */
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
            return this;
        }

        @Override
        public Builder withLoggingDisabled() {
            return this;
        }
    }
}
