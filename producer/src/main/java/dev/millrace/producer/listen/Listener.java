package dev.millrace.producer.listen;

/** A source that is listening. */
public interface Listener extends AutoCloseable {
    /** Stops taking records, and gives those in hand a moment to be committed and acknowledged. */
    @Override
    void close();
}
