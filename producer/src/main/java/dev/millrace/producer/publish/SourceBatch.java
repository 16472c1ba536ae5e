package dev.millrace.producer.publish;

import dev.millrace.formats.Frame;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;

/** Records that are committed together, with their source's new position if it keeps one. */
public final class SourceBatch {
    private enum State {
        WAITING,
        WITHDRAWN,
        COMMITTING
    }

    final List<Frame> frames;
    final Map<String, ?> positions;
    final long weight;

    private final CompletableFuture<Boolean> committed = new CompletableFuture<>();
    private final AtomicReference<State> state = new AtomicReference<>(State.WAITING);

    public SourceBatch(List<Frame> frames) {
        this(frames, Map.of());
    }

    /** Each position is a record that {@link SourcePositions} can read back, under its name. */
    public SourceBatch(List<Frame> frames, Map<String, ?> positions) {
        this.frames = frames;
        this.positions = positions;
        this.weight = 200 + frames.stream().mapToLong(Frame::weight).sum();
    }

    public int size() {
        return frames.size();
    }

    /** Completes once Kafka has committed it: with true, or with false if it never will. */
    public CompletableFuture<Boolean> committed() {
        return committed;
    }

    /** Sees that it is never published, unless it is too late for that. Says whether it was in time. */
    public boolean withdraw() {
        return state.compareAndSet(State.WAITING, State.WITHDRAWN);
    }

    boolean isWithdrawn() {
        return state.get() == State.WITHDRAWN;
    }

    /** Ends the chance to withdraw it, and says whether that had not been taken. */
    boolean commitTo() {
        return state.compareAndSet(State.WAITING, State.COMMITTING) || !isWithdrawn();
    }
}
