package dev.millrace.cli;

import com.google.common.base.Suppliers;
import dev.millrace.database.Database;
import dev.millrace.database.DatabaseWriter;
import dev.millrace.database.LedgerReader;
import dev.millrace.database.SetupScript;
import dev.millrace.database.WriterState;
import dev.millrace.embedded.LeaseMode;
import dev.millrace.embedded.ServerLease;
import dev.millrace.runtime.DaemonThreads;
import dev.millrace.runtime.StopSignal;
import dev.millrace.runtime.kafka.KafkaCluster;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.pipeline.DatabaseSpec;
import dev.millrace.schemas.pipeline.DatabaseUrl;
import dev.millrace.schemas.pipeline.LookupSpec;
import dev.millrace.schemas.pipeline.Pipeline;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/** The broker and the database that a command works with: those that the pipeline names, or else embedded ones. */
final class PipelineServers implements AutoCloseable {
    private final Pipeline pipeline;
    private final List<ServerLease> leases = new CopyOnWriteArrayList<>();
    private final Supplier<KafkaCluster> kafka;
    private final Supplier<Database> database;
    private final Supplier<Database> readyDatabase;

    /** Nothing is started until it is asked for. */
    PipelineServers(Pipeline pipeline, Path dataDir, LeaseMode mode, StopSignal stop) {
        this.pipeline = pipeline;
        this.kafka = Suppliers.memoize(() -> new KafkaCluster(
                pipeline.kafka().isEmpty()
                        ? Map.of(
                                "bootstrap.servers", lease(dataDir, () -> ServerLease.onBroker(dataDir, mode, 0, stop)))
                        : pipeline.kafka(),
                pipeline.record().maxSize()));
        this.database =
                Suppliers.memoize(() -> Optional.ofNullable(pipeline.database().url())
                        .map(Database::at)
                        .orElseGet(() -> embedded(lease(dataDir, () -> ServerLease.onDatabase(dataDir, mode, 0, stop))))
                        .preferringPrimary());
        this.readyDatabase = Suppliers.memoize(this::setUpDatabase);
        warnOfIgnoredParameters(pipeline);
    }

    private static void warnOfIgnoredParameters(Pipeline pipeline) {
        Warnings warnings = new Warnings(LoggerFactory.getLogger(PipelineServers.class)::warn);
        Stream.concat(
                        Stream.ofNullable(pipeline.database().url()),
                        pipeline.lookups().stream()
                                .flatMap(lookup -> Stream.ofNullable(
                                        lookup.service() instanceof LookupSpec.Sql sql ? sql.url() : null)))
                .forEach(url -> Database.at(url).warnOfIgnoredParameters(warnings));
    }

    private static Database embedded(String address) {
        return Database.at(DatabaseUrl.parse(ServerLease.databaseUrl(address)).orElseThrow());
    }

    private String lease(Path dataDir, Supplier<ServerLease> taking) {
        DataDirectory.open(dataDir);
        ServerLease lease = taking.get();
        leases.add(lease);
        return lease.address();
    }

    private Database setUpDatabase() {
        DatabaseSpec.Script setup = pipeline.database().setup();
        if (setup != null) {
            SetupScript.run(setup, database());
        }
        return database();
    }

    KafkaCluster kafka() {
        return kafka.get();
    }

    Database database() {
        return database.get();
    }

    /** The database, once {@code database.setup} has run. */
    Database readyDatabase() {
        return readyDatabase.get();
    }

    LedgerReader openLedger() {
        return database().openLedger(pipeline.name());
    }

    /** For setting up the tables before a sink starts. */
    DatabaseWriter openWriter() {
        return readyDatabase().openWriter(pipeline, WriterState.silent());
    }

    /** Gets both servers at once, which for embedded ones halves the wait. */
    void startBoth() {
        DaemonThreads.sideBySide(List.of(this::kafka, this::database));
    }

    @Override
    public void close() {
        DaemonThreads.sideBySide(
                leases.stream().<Runnable>map(lease -> lease::close).toList());
    }
}
