package dev.millrace.producer.publish;

import dev.millrace.formats.Frame;
import dev.millrace.runtime.StopSignal;
import dev.millrace.schemas.ByteSize;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** Gathers one source's records into batches of a useful size. */
public final class SourceBatcher {
    private static final long BATCH_WEIGHT = ByteSize.megabytes(1).bytes();

    private final TransactionalPublisher publisher;
    private final StopSignal stop;
    private final Supplier<Map<String, ?>> positions;
    private List<Frame> frames = new ArrayList<>();
    private long weight;

    /** {@code positions} gives the source's positions just after the last record that was added. */
    public SourceBatcher(TransactionalPublisher publisher, StopSignal stop, Supplier<Map<String, ?>> positions) {
        this.publisher = publisher;
        this.stop = stop;
        this.positions = positions;
    }

    public void add(Frame frame) {
        frames.add(frame);
        weight += frame.weight();
        if (weight >= BATCH_WEIGHT) {
            flush();
        }
    }

    public boolean isEmpty() {
        return frames.isEmpty();
    }

    /** Hands over the positions, and the records if there are any. */
    public void flush() {
        publisher.put(new SourceBatch(frames, positions.get()), stop);
        frames = new ArrayList<>();
        weight = 0;
    }
}
