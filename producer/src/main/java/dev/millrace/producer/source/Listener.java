package dev.millrace.producer.source;

/** A source that is listening. */
public interface Listener extends AutoCloseable {
    /** Whether all its input has come and been committed. Throws if it has failed. */
    default boolean hasEnded() {
        return false;
    }

    /** Stops taking records, and gives those in hand a moment to be committed and acknowledged. */
    @Override
    void close();
}
