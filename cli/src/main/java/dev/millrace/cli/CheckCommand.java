package dev.millrace.cli;

import static java.util.Objects.requireNonNull;

import dev.millrace.embedded.Tenancy;
import dev.millrace.processor.ProcessorService;
import dev.millrace.processor.lookup.LookupCheck;
import dev.millrace.producer.ProducerService;
import dev.millrace.runtime.database.SetupScript;
import dev.millrace.runtime.database.SqlErrors;
import dev.millrace.runtime.kafka.Topics;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.pipeline.DatabaseSpec;
import dev.millrace.schemas.pipeline.DatabaseUrl;
import dev.millrace.schemas.pipeline.LookupSpec;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.pipeline.SinkSpec;
import dev.millrace.schemas.topic.TopicNames;
import dev.millrace.sink.postgres.PostgresDestination;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Pattern;
import org.apache.commons.io.FileUtils;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Tries everything that {@code run} would need, in a transaction that it rolls back. */
@Command(
        name = "check",
        description = "Validates the file, the connections, the queries and the tables. Changes nothing.")
final class CheckCommand implements Runnable {
    private static final Pattern ENDS_TRANSACTION =
            Pattern.compile("(?im)(^|;)\\s*(commit\\b|end\\s+(transaction|work)\\b|begin\\s*;)");

    @Mixin
    private final PipelineOptions options = new PipelineOptions();

    @Parameters(
            index = "1",
            arity = "0..1",
            paramLabel = "SAMPLE",
            description = "A data file, or - for standard input. Each lookup is called with its first keys.")
    private @Nullable Path sample;

    @Option(names = "--sample", paramLabel = "FILE", description = "The same as SAMPLE.")
    private @Nullable Path sampleOption;

    @Spec
    private @Nullable CommandSpec command;

    private final Warnings warnings = new Warnings(warning -> Terminal.say("warning: " + Terminal.harmless(warning)));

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
        if (sample != null && sampleOption != null) {
            throw new ParameterException(requireNonNull(command).commandLine(), "give SAMPLE or --sample, not both");
        }
        Pipeline pipeline = options.read();
        checkFiles(pipeline, true);
        ok("the pipeline file, its expressions and its sources");
        Path input = sample != null ? sample : sampleOption;
        List<@Nullable Object[]> rows = input == null ? List.of() : new SampleFile(pipeline, input).firstRows(warnings);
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
            checkDatabase(pipeline, servers.database(), rows);
        } finally {
            if (standIn) {
                FileUtils.deleteQuietly(dataDir.toFile());
            }
        }
    }

    private void checkDatabase(Pipeline pipeline, DatabaseUrl url, List<@Nullable Object[]> sampleRows) {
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
            checkLookups(pipeline, connection, sampleRows);
            PostgresDestination.rehearse(pipeline, connection);
            pipeline.sinks(SinkSpec.Table.class).forEach(table -> ok("the table " + table));
            connection.rollback();
        } catch (SQLException e) {
            throw SqlErrors.explain(url, "set up the pipeline", e);
        }
    }

    private void checkLookups(Pipeline pipeline, Connection connection, List<@Nullable Object[]> sampleRows)
            throws SQLException {
        ProcessorService.checkLookups(pipeline, connection, warnings);
        LookupCheck calls = new LookupCheck(pipeline, sampleRows, connection, warnings);
        for (LookupSpec lookup : pipeline.lookups()) {
            String name = "the lookup " + lookup.name();
            if (!sampleRows.isEmpty()) {
                calls.find(lookup).ifPresent(key -> ok(name + ", which found the key " + key));
            } else if (lookup.service() instanceof LookupSpec.Http) {
                ok(name + ", as far as its host; with --sample FILE it is called");
            } else {
                ok(name);
            }
        }
    }

    private static void ok(String what) {
        Terminal.OUT.println("ok  " + what);
        Terminal.OUT.flush();
    }
}
