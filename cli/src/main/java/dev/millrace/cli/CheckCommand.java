package dev.millrace.cli;

import static java.util.Objects.requireNonNull;

import dev.millrace.database.Database;
import dev.millrace.database.DryRun;
import dev.millrace.database.SetupScript;
import dev.millrace.embedded.LeaseMode;
import dev.millrace.processor.ProcessorService;
import dev.millrace.processor.lookup.LookupCheck;
import dev.millrace.processor.lookup.QuerySession;
import dev.millrace.producer.ProducerService;
import dev.millrace.runtime.kafka.Topics;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.pipeline.DatabaseSpec;
import dev.millrace.schemas.pipeline.LookupSpec;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.pipeline.SinkSpec;
import dev.millrace.schemas.topic.TopicNames;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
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
        try (PipelineServers servers = new PipelineServers(pipeline, dataDir, LeaseMode.VISITOR, Signals.listen())) {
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

    private void checkDatabase(Pipeline pipeline, Database database, List<@Nullable Object[]> sampleRows) {
        try (DryRun run = database.openDryRun()) {
            ok(pipeline.database().url() == null ? "the embedded database" : "the database at " + database);
            DatabaseSpec.Script setup = pipeline.database().setup();
            if (setup != null && run.runSetup(SetupScript.read(setup))) {
                ok(setup.file().toString());
            } else if (setup != null) {
                Terminal.say(
                        "warning: " + setup.file() + " has transactions of its own, so it cannot be tried and undone");
            }
            checkLookups(pipeline, new QuerySession(database.dialect(), run.connection()), sampleRows);
            run.prepare(pipeline);
            pipeline.sinks(SinkSpec.Table.class).forEach(table -> ok("the table " + table));

        } catch (SQLException e) {
            throw database.explain("set up the pipeline", e);
        }
    }

    private void checkLookups(Pipeline pipeline, QuerySession connection, List<@Nullable Object[]> sampleRows)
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
