package dev.millrace.producer.publish;

import dev.millrace.runtime.StopSignal;
import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.format.Frame;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** Gathers one source's records into parcels of a useful size. */
public final class Parcels {
    private static final long PARCEL_WEIGHT = ByteSize.megabytes(1).bytes();

    private final Funnel funnel;
    private final StopSignal stop;
    private final Supplier<Map<String, ?>> positions;
    private List<Frame> frames = new ArrayList<>();
    private long weight;

    /** {@code positions} gives the source's positions just after the last record that was added. */
    public Parcels(Funnel funnel, StopSignal stop, Supplier<Map<String, ?>> positions) {
        this.funnel = funnel;
        this.stop = stop;
        this.positions = positions;
    }

    public void add(Frame frame) {
        frames.add(frame);
        weight += frame.weight();
        if (weight >= PARCEL_WEIGHT) {
            flush();
        }
    }

    public boolean isEmpty() {
        return frames.isEmpty();
    }

    /** Hands over the positions, and the records if there are any. */
    public void flush() {
        funnel.put(new Parcel(frames, positions.get()), stop);
        frames = new ArrayList<>();
        weight = 0;
    }
}
