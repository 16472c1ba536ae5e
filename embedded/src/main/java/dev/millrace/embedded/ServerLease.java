package dev.millrace.embedded;

import dev.millrace.runtime.DirectoryLock;
import dev.millrace.runtime.Outage;
import dev.millrace.runtime.StopSignal;
import dev.millrace.schemas.MillraceException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Consumer;

/** The use of an embedded server. Closing it stops the server, if this process runs it. */
public final class ServerLease implements AutoCloseable {
    private static final Duration RETRY = Duration.ofMillis(100);
    private static final Duration PATIENCE = Duration.ofSeconds(90);

    private final int port;
    private final Runnable release;

    private ServerLease(int port, Runnable release) {
        this.port = port;
        this.release = release;
    }

    /** A lease on the broker. With a port of zero, it takes the one it had last time or else any. */
    public static ServerLease onBroker(Path dataDir, LeaseMode mode, int port, StopSignal stop) {
        if (ServerLease.class.getResource("/kafka/server/KafkaRaftServer.class") == null) {
            throw new MillraceException("this build has no embedded broker; set kafka.bootstrap.servers");
        }
        return take(dataDir.resolve("kafka"), mode, port, stop, EmbeddedBroker::start, directory -> {});
    }

    public static ServerLease onDatabase(Path dataDir, LeaseMode mode, int port, StopSignal stop) {
        return take(
                dataDir.resolve("postgres"), mode, port, stop, EmbeddedPostgres::start, EmbeddedPostgres::stopLeftover);
    }

    /** The URL of the embedded database at a lease's address. */
    public static String databaseUrl(String address) {
        return "postgres://postgres@" + address + "/postgres";
    }

    private static ServerLease take(
            Path directory,
            LeaseMode mode,
            int port,
            StopSignal stop,
            EmbeddedServer.Starter starter,
            Consumer<Path> cleanUp) {
        for (Instant deadline = Instant.now().plus(PATIENCE); Instant.now().isBefore(deadline); stop.pause(RETRY)) {
            Optional<DirectoryLock> lock =
                    mode == LeaseMode.GUEST ? Optional.empty() : DirectoryLock.tryAcquire(directory);
            if (lock.isPresent()) {
                return run(lock.get(), mode, port, starter, cleanUp);
            }
            EndpointFile endpoint = EndpointFile.read(directory);
            if (endpoint.isOffered() && mode == LeaseMode.OWNER) {
                throw new MillraceException(
                        directory.getParent() + " is in use by another millrace (process " + endpoint.host() + ")");
            }
            if (endpoint.isOffered()) {
                return new ServerLease(endpoint.port(), () -> {});
            }
            if (mode == LeaseMode.GUEST) {
                throw new Outage("the pipeline file names no " + directory.getFileName()
                        + " server; start one with: millrace stack --data-dir " + directory.getParent());
            }
        }
        throw new MillraceException(
                "another millrace has been using " + directory + " for over " + PATIENCE.toSeconds() + " s");
    }

    private static ServerLease run(
            DirectoryLock lock, LeaseMode mode, int wanted, EmbeddedServer.Starter starter, Consumer<Path> cleanUp) {
        Path directory = lock.directory();
        try {
            int previous = EndpointFile.read(directory).port();
            new EndpointFile(previous, 0).write(directory);
            cleanUp.accept(directory);
            if (wanted != 0 && Ports.ifFree(wanted) == 0) {
                throw new MillraceException(
                        "cannot listen on " + Ports.HOST + ":" + wanted + ": the port is in use, or not allowed");
            }
            int port = wanted != 0 ? wanted : previous != 0 && Ports.ifFree(previous) != 0 ? previous : Ports.any();
            EmbeddedServer server = starter.start(directory, port);
            new EndpointFile(
                            port,
                            mode == LeaseMode.VISITOR
                                    ? 0
                                    : ProcessHandle.current().pid())
                    .write(directory);
            return new ServerLease(port, () -> {
                try (lock;
                        server) {
                    new EndpointFile(port, 0).write(directory);
                }
            });
        } catch (RuntimeException e) {
            lock.close();
            throw e;
        }
    }

    /** As {@code host:port}. */
    public String address() {
        return Ports.HOST + ":" + port;
    }

    @Override
    public void close() {
        release.run();
    }
}
