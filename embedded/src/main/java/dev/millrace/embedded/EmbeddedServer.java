package dev.millrace.embedded;

import java.nio.file.Path;

/** A server that this process has started. */
interface EmbeddedServer extends AutoCloseable {
    /** Starts a server whose files are in a directory that the caller has locked. */
    @FunctionalInterface
    interface Starter {
        EmbeddedServer start(Path directory, int port);
    }

    @Override
    void close();
}
