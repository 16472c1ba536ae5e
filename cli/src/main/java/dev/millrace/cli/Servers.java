package dev.millrace.cli;

import static java.util.Objects.requireNonNullElseGet;

import com.google.common.base.Suppliers;
import dev.millrace.embedded.Lease;
import dev.millrace.embedded.Tenancy;
import dev.millrace.runtime.StopSignal;
import dev.millrace.runtime.Threads;
import dev.millrace.runtime.database.SetupScript;
import dev.millrace.runtime.kafka.KafkaCluster;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.pipeline.DatabaseSpec;
import dev.millrace.schemas.pipeline.DatabaseUrl;
import dev.millrace.schemas.pipeline.LookupSpec;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.sink.Books;
import dev.millrace.sink.Destination;
import dev.millrace.sink.SinkContext;
import dev.millrace.sink.postgres.PostgresBooks;
import dev.millrace.sink.postgres.PostgresDestination;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/** The broker and the database that a command works with: those that the pipeline names, or else embedded ones. */
final class Servers implements AutoCloseable {
    private final Pipeline pipeline;
    private final List<Lease> leases = new CopyOnWriteArrayList<>();
    private final Supplier<KafkaCluster> kafka;
    private final Supplier<DatabaseUrl> database;
    private final Supplier<DatabaseUrl> readyDatabase;

    /** Nothing is started until it is asked for. */
    Servers(Pipeline pipeline, Path dataDir, Tenancy tenancy, StopSignal stop) {
        this.pipeline = pipeline;
        this.kafka = Suppliers.memoize(() -> new KafkaCluster(
                pipeline.kafka().isEmpty()
                        ? Map.of("bootstrap.servers", lease(dataDir, () -> Lease.onBroker(dataDir, tenancy, 0, stop)))
                        : pipeline.kafka(),
                pipeline.record().maxSize()));
        this.database = Suppliers.memoize(() -> requireNonNullElseGet(
                        pipeline.database().url(),
                        () -> embeddedUrl(lease(dataDir, () -> Lease.onDatabase(dataDir, tenancy, 0, stop))))
                .preferringPrimary());
        this.readyDatabase = Suppliers.memoize(this::setUpDatabase);
        warnOfIgnoredParameters(pipeline);
    }

    private static void warnOfIgnoredParameters(Pipeline pipeline) {
        Warnings warnings = new Warnings(LoggerFactory.getLogger(Servers.class)::warn);
        Stream.concat(
                        Stream.ofNullable(pipeline.database().url()),
                        pipeline.lookups().stream()
                                .flatMap(lookup -> Stream.ofNullable(
                                        lookup.service() instanceof LookupSpec.Sql sql ? sql.url() : null)))
                .forEach(url -> url.warnOfIgnoredParameters(warnings));
    }

    static DatabaseUrl embeddedUrl(String address) {
        return new DatabaseUrl(address, "postgres", Map.of("user", "postgres"));
    }

    private String lease(Path dataDir, Supplier<Lease> taking) {
        DataDirectory.open(dataDir);
        Lease lease = taking.get();
        leases.add(lease);
        return lease.address();
    }

    private DatabaseUrl setUpDatabase() {
        DatabaseSpec.Script setup = pipeline.database().setup();
        if (setup != null) {
            SetupScript.run(setup, database());
        }
        return database();
    }

    KafkaCluster kafka() {
        return kafka.get();
    }

    DatabaseUrl database() {
        return database.get();
    }

    /** The database, once {@code database.setup} has run. */
    DatabaseUrl readyDatabase() {
        return readyDatabase.get();
    }

    Books books() {
        return new PostgresBooks(pipeline.name(), database());
    }

    /** For setting up the tables before a sink starts. */
    Destination destination() {
        return new PostgresDestination(pipeline, readyDatabase());
    }

    Destination destination(SinkContext context) {
        return new PostgresDestination(pipeline, readyDatabase(), context);
    }

    /** Gets both servers at once, which for embedded ones halves the wait. */
    void startBoth() {
        Threads.sideBySide(List.of(this::kafka, this::database));
    }

    @Override
    public void close() {
        Threads.sideBySide(leases.stream().<Runnable>map(lease -> lease::close).toList());
    }
}
