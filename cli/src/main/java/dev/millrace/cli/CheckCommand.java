package dev.millrace.cli;

import dev.millrace.embedded.Tenancy;
import dev.millrace.processor.ProcessorService;
import dev.millrace.producer.ProducerService;
import dev.millrace.runtime.database.SetupScript;
import dev.millrace.runtime.database.SqlErrors;
import dev.millrace.runtime.kafka.Topics;
import dev.millrace.schemas.pipeline.DatabaseSpec;
import dev.millrace.schemas.pipeline.DatabaseUrl;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.pipeline.SinkSpec;
import dev.millrace.schemas.topic.TopicNames;
import dev.millrace.sink.postgres.PostgresDestination;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Pattern;
import org.apache.commons.io.FileUtils;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** Tries everything that {@code run} would need, in a transaction that it rolls back. */
@Command(
        name = "check",
        description = "Validates the file, the connections, the queries and the tables. Changes nothing.")
final class CheckCommand implements Runnable {
    private static final Pattern ENDS_TRANSACTION =
            Pattern.compile("(?im)(^|;)\\s*(commit\\b|end\\s+(transaction|work)\\b|begin\\s*;)");

    @Mixin
    private final PipelineOptions options = new PipelineOptions();

    /** The checks that need no server. */
    static void checkFiles(Pipeline pipeline, boolean withSources) {
        if (withSources) {
            ProducerService.check(pipeline);
        }
        ProcessorService.check(pipeline);
        Optional.ofNullable(pipeline.database().setup()).ifPresent(SetupScript::read);
    }

    @Override
    public void run() {
        Pipeline pipeline = options.read();
        checkFiles(pipeline, true);
        ok("the pipeline file, its expressions and its sources");
        // An embedded database that does not exist yet is stood in for by a new one that is thrown away.
        boolean standIn = pipeline.database().url() == null && !DataDirectory.exists(options.dataDir(pipeline));
        Path dataDir = standIn
                ? Path.of(System.getProperty("java.io.tmpdir"), "millrace-check-" + UUID.randomUUID())
                : options.dataDir(pipeline);
        try (Servers servers = new Servers(pipeline, dataDir, Tenancy.VISITOR, Signals.listen())) {
            if (!pipeline.kafka().isEmpty()) {
                Optional<Topics> topics = Topics.find(servers.kafka(), new TopicNames(pipeline.name()));
                ok("Kafka at " + servers.kafka().address()
                        + (topics.isPresent() ? ", which has the topics" : "; the topics will be created"));
            }
            checkDatabase(pipeline, servers.database());
        } finally {
            if (standIn) {
                FileUtils.deleteQuietly(dataDir.toFile());
            }
        }
    }

    private static void checkDatabase(Pipeline pipeline, DatabaseUrl url) {
        try (Connection connection = url.connect();
                Statement statement = connection.createStatement()) {
            connection.setAutoCommit(false);
            statement.setEscapeProcessing(false);
            statement.execute("set local lock_timeout = '10s'");
            ok(pipeline.database().url() == null ? "the embedded database" : "the database at " + url);
            DatabaseSpec.Script setup = pipeline.database().setup();
            if (setup != null
                    && ENDS_TRANSACTION.matcher(SetupScript.read(setup)).find()) {
                Terminal.say(
                        "warning: " + setup.file() + " has transactions of its own, so it cannot be tried and undone");
            } else if (setup != null) {
                statement.execute(SetupScript.read(setup));
                ok(setup.file().toString());
            }
            ProcessorService.checkLookups(pipeline, connection);
            pipeline.lookups().forEach(lookup -> ok("the lookup " + lookup.name()));
            PostgresDestination.rehearse(pipeline, connection);
            pipeline.sinks(SinkSpec.Table.class).forEach(table -> ok("the table " + table));
            connection.rollback();
        } catch (SQLException e) {
            throw SqlErrors.explain(url, "set up the pipeline", e);
        }
    }

    private static void ok(String what) {
        Terminal.OUT.println("ok  " + what);
        Terminal.OUT.flush();
    }
}
