package dev.millrace.database.postgres;

import dev.millrace.database.DatabaseServer;
import dev.millrace.database.ScratchDatabase;
import dev.millrace.embedded.LeaseMode;
import dev.millrace.embedded.ServerLease;
import dev.millrace.runtime.StopSignal;
import java.nio.file.Path;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.commons.io.FileUtils;

/** The embedded PostgreSQL, which starts once for all the tests in a JVM. */
final class PostgresServer implements DatabaseServer {
    private static final PostgresServer SHARED = new PostgresServer();

    private final AtomicInteger databases = new AtomicInteger();
    private final String address;
    private final ScratchDatabase admin;

    private PostgresServer() {
        Path directory = Path.of(System.getProperty("java.io.tmpdir"), "millrace-tests-" + UUID.randomUUID());
        ServerLease lease = ServerLease.onDatabase(directory, LeaseMode.OWNER, 0, new StopSignal());
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            lease.close();
            FileUtils.deleteQuietly(directory.toFile());
        }));
        address = lease.address();
        admin = new ScratchDatabase(ServerLease.databaseUrl(address));
        // No test here crashes the server, and syncing each new database's files takes longer than its test.
        admin.execute("alter system set fsync = off");
        admin.execute("select pg_reload_conf()");
    }

    static PostgresServer shared() {
        return SHARED;
    }

    @Override
    public String createDatabase() {
        String name = "test" + databases.incrementAndGet();
        admin.execute("create database " + name);
        return "postgres://postgres@" + address + "/" + name;
    }

    @Override
    public void dropDatabase(String url) {
        admin.execute("drop database " + PostgresUrl.parse(url).orElseThrow().database() + " with (force)");
    }

    @Override
    public Optional<String> urlAt(String address, String password) {
        return Optional.of("postgres://someone:" + password + "@" + address + "/fleet");
    }

    @Override
    public String isAmongKeys(String column) {
        return column + " = any(:keys)";
    }

    @Override
    public String slowCondition() {
        return "pg_sleep(90) is not null";
    }
}
