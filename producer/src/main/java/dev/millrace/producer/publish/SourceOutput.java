package dev.millrace.producer.publish;

import dev.millrace.formats.Frame;
import dev.millrace.runtime.StopSignal;
import java.util.Map;
import java.util.function.Supplier;

/** Where a source that keeps positions finds them, and sends its records. All that it is given commits in order. */
public interface SourceOutput {
    /** Takes records, and commits each with positions that cover it. */
    interface Writer {
        void add(Frame frame);

        /** Hands over the positions, and the records if there are any. */
        void flush();
    }

    /** The positions that were committed before the source started, whose names have this prefix. */
    <T> Map<String, T> committed(String prefix, Class<T> type);

    /** {@code positions} gives the source's positions just after the last record that was added. */
    Writer writer(Supplier<Map<String, ?>> positions);

    /** Throws if publishing has failed, which a source must not take for a fault in its input. */
    void checkAlive();

    /** Moves a position, with no records. */
    default void store(String name, Object position) {
        writer(() -> Map.of(name, position)).flush();
    }

    static SourceOutput of(TransactionalPublisher publisher, SourcePositions committed, StopSignal stop) {
        return new SourceOutput() {
            @Override
            public <T> Map<String, T> committed(String prefix, Class<T> type) {
                return committed.named(prefix, type);
            }

            @Override
            public Writer writer(Supplier<Map<String, ?>> positions) {
                SourceBatcher batcher = new SourceBatcher(publisher, stop, positions);
                return new Writer() {
                    @Override
                    public void add(Frame frame) {
                        batcher.add(frame);
                    }

                    @Override
                    public void flush() {
                        batcher.flush();
                    }
                };
            }

            @Override
            public void checkAlive() {
                publisher.checkAlive();
            }
        };
    }
}
