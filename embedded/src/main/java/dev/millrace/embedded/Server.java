package dev.millrace.embedded;

import java.nio.file.Path;

/** A server that this process has started. */
interface Server extends AutoCloseable {
    /** Starts a server whose files are in a directory that the caller has locked. */
    @FunctionalInterface
    interface Starter {
        Server start(Path directory, int port);
    }

    @Override
    void close();
}
