package dev.millrace.database;

import dev.millrace.schemas.pipeline.Pipeline;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TimeZone;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Gives each test an empty database, and pipelines that write to it. */
@Timeout(value = 5, unit = TimeUnit.MINUTES)
public abstract class DatabaseFixture {
    protected static final String PIPELINE = "fleet";
    protected static final LedgerReader.Selection ALL_REJECTS =
            new LedgerReader.Selection(List.of(), List.of(), null, null, Long.MAX_VALUE, false);

    protected final DatabaseServer server;
    protected ScratchDatabase database;
    protected Path directory;

    private final List<DirectSink> sinks = new ArrayList<>();
    private String created;

    protected DatabaseFixture(DatabaseServer server) {
        this.server = server;
    }

    @BeforeEach
    protected void createDatabase(@TempDir Path temporary) {
        directory = temporary;
        created = server.createDatabase();
        database = new ScratchDatabase(created);
    }

    @AfterEach
    protected void dropDatabase() {
        closeSinks();
        server.dropDatabase(created);
    }

    protected void closeSinks() {
        sinks.forEach(DirectSink::close);
    }

    /** Reads a pipeline file, to which it adds the name and the database. */
    protected Pipeline pipeline(String name, String yaml) {
        try {
            String text = "%s\nname: %s\ndatabase: {url: '%s'}\n".formatted(yaml, name, database.url());
            return Pipeline.read(Files.writeString(directory.resolve("pipeline.yaml"), text), Map.of());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    protected Pipeline pipeline(String yaml) {
        return pipeline(PIPELINE, yaml);
    }

    protected static String yaml(String fields, String tables) {
        return "record: {fields: {" + fields + "}}\nsinks: [" + tables + "]";
    }

    /** Connects and prepares the tables. */
    protected DirectSink sink(Pipeline pipeline) {
        DirectSink sink = new DirectSink(pipeline);
        sinks.add(sink);
        sink.writer.prepare();
        return sink;
    }

    protected DirectSink sink(String fields, String tables) {
        return sink(pipeline(yaml(fields, tables)));
    }

    protected void dryRun(Pipeline pipeline) throws SQLException {
        try (DryRun run = database.database().openDryRun()) {
            run.prepare(pipeline);
        }
    }

    protected <T> T readLedger(Function<LedgerReader, T> reading) {
        try (LedgerReader reader = database.database().openLedger(PIPELINE)) {
            return reading.apply(reader);
        }
    }

    protected OutcomeCounts ledger() {
        return readLedger(LedgerReader::snapshot).partitions().stream()
                .map(LedgerReader.PartitionProgress::counts)
                .reduce(OutcomeCounts.NONE, OutcomeCounts::plus);
    }

    protected List<LedgerReader.StoredReject> rejects(LedgerReader.Selection selection) {
        return readLedger(reader -> {
            List<LedgerReader.StoredReject> found = new ArrayList<>();
            reader.rejects(selection, found::add);
            return found;
        });
    }

    protected List<LedgerReader.StoredReject> rejects() {
        return rejects(ALL_REJECTS);
    }

    /** Each open gap, as {@code key first-last}. */
    protected List<String> gaps() {
        return readLedger(reader -> reader.newestGaps(100)).stream()
                .map(gap -> gap.key() + " " + gap.first() + "-" + gap.last())
                .toList();
    }

    /** Runs something while the JVM is in a zone behind UTC. */
    protected static void inAnotherZone(Runnable work) {
        TimeZone zone = TimeZone.getDefault();
        TimeZone.setDefault(TimeZone.getTimeZone("America/Los_Angeles"));
        try {
            work.run();
        } finally {
            TimeZone.setDefault(zone);
        }
    }
}
