package dev.millrace.processor.flow;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;

/** The mailbox through which enriched records come back to their partition's thread. */
final class CompletionQueue implements AutoCloseable {
    private final Queue<FlowRecord> items = new ConcurrentLinkedQueue<>();
    private volatile boolean closed;

    void add(FlowRecord item) {
        items.add(item);
    }

    @Nullable
    FlowRecord poll() {
        return items.poll();
    }

    boolean isClosed() {
        return closed;
    }

    @Override
    public void close() {
        closed = true;
    }
}
