package dev.millrace.embedded;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.Problem;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.locks.LockSupport;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A PostgreSQL server in a process of its own. Any local user may log in as {@code postgres}, with no password. */
record EmbeddedPostgres(PostgresPrograms programs) implements EmbeddedServer {
    private static final Logger LOG = LoggerFactory.getLogger(EmbeddedPostgres.class);
    private static final String DATA = "data";
    private static final String LOG_FILE = "server.log";
    private static final int START_ATTEMPTS = 3;

    /** Read after postgresql.conf and before ALTER SYSTEM's settings, so the latter can change any of them. */
    private static final String SETTINGS = """
            listen_addresses = '%s'
            port = %d
            unix_socket_directories = ''
            fsync = on
            synchronous_commit = on
            timezone = 'UTC'
            max_connections = 200
            max_wal_size = 2GB
            dynamic_shared_memory_type = mmap
            log_min_messages = fatal
            """;

    static EmbeddedPostgres start(Path directory, int port) {
        PostgresPrograms programs = new PostgresPrograms(directory);
        try {
            programs.install();
            Path data = directory.resolve(DATA);
            if (!Files.isDirectory(data)) {
                create(programs, data);
            }
            Files.writeString(data.resolve("millrace.conf"), SETTINGS.formatted(Ports.HOST, port));
            launch(programs, directory);
            return new EmbeddedPostgres(programs);
        } catch (IOException e) {
            throw MillraceException.cannot("start PostgreSQL in " + directory, e);
        }
    }

    private static void create(PostgresPrograms programs, Path data) throws IOException {
        Path staging = StagingDirectories.create(programs.directory());
        programs.run(
                "initdb",
                "--pgdata=" + staging,
                "--username=postgres",
                "--auth=trust",
                "--encoding=UTF8",
                "--locale=C",
                "--locale-provider=builtin",
                "--builtin-locale=C.UTF-8");
        Files.writeString(staging.resolve("postgresql.conf"), "\ninclude 'millrace.conf'\n", StandardOpenOption.APPEND);
        Files.move(staging, data, StandardCopyOption.ATOMIC_MOVE);
    }

    /** The processes of a server that has just died can stand in the way for a moment. */
    private static void launch(PostgresPrograms programs, Path directory) throws IOException {
        for (int attempt = 1; ; attempt++) {
            try {
                Files.deleteIfExists(directory.resolve(LOG_FILE));
                programs.run("pg_ctl", "start", "--pgdata=" + DATA, "--log=" + LOG_FILE, "--wait", "--timeout=600");
                return;
            } catch (IOException e) {
                if (attempt == START_ATTEMPTS) {
                    Path log = directory.resolve(LOG_FILE);
                    throw Files.exists(log)
                            ? new IOException(Problem.oneLine(Files.readString(log, ISO_8859_1)), e)
                            : e;
                }
                LockSupport.parkNanos(SECONDS.toNanos(1));
                stopLeftover(directory);
            }
        }
    }

    /** Stops the server that a killed process left running. The ID in its file may have gone to another program. */
    static void stopLeftover(Path directory) {
        PostgresPrograms programs = new PostgresPrograms(directory);
        Path file = directory.resolve(DATA).resolve("postmaster.pid");
        try {
            boolean running = Files.exists(file)
                    && Files.readString(file, ISO_8859_1)
                            .lines()
                            .limit(1)
                            .filter(line -> line.matches("\\d{1,18}"))
                            .flatMap(pid -> ProcessHandle.of(Long.parseLong(pid)).stream())
                            .flatMap(process -> process.info().command().stream())
                            .anyMatch(command -> command.startsWith(directory + File.separator));
            if (running) {
                LOG.info("stopping the PostgreSQL that an earlier run left behind");
                programs.install();
                stop(programs);
            }
            Files.deleteIfExists(file);
        } catch (IOException e) {
            throw MillraceException.cannot("stop the PostgreSQL that is running in " + directory, e);
        }
    }

    private static void stop(PostgresPrograms programs) throws IOException {
        programs.run("pg_ctl", "stop", "--pgdata=" + DATA, "--mode=fast", "--wait");
    }

    @Override
    public void close() {
        try {
            stop(programs);
        } catch (IOException e) {
            LOG.warn("PostgreSQL did not stop cleanly: {}", e.getMessage());
        }
    }
}
