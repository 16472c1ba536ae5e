package dev.millrace.processor;

import static java.util.Objects.requireNonNullElse;

import dev.millrace.database.Database;
import dev.millrace.processor.enrich.Enricher;
import dev.millrace.processor.expression.Expressions;
import dev.millrace.processor.flow.MemoryBudget;
import dev.millrace.processor.flow.ProcessorResources;
import dev.millrace.processor.lookup.LookupBackends;
import dev.millrace.processor.lookup.QuerySession;
import dev.millrace.processor.streams.StreamsRunner;
import dev.millrace.runtime.InstanceIdentity;
import dev.millrace.runtime.Meters;
import dev.millrace.runtime.Service;
import dev.millrace.runtime.ServiceContext;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.pipeline.Pipeline;
import java.sql.SQLException;
import java.util.function.Supplier;

/** Runs the processor. If Kafka Streams gives up during an outage, it is started again from its last commit. */
public final class ProcessorService implements Service {
    private static final String PART = "processor";

    private final ServiceContext context;
    private final Supplier<Database> database;

    /** The database is asked for only if a lookup needs it. */
    public ProcessorService(ServiceContext context, Supplier<Database> database) {
        this.database = database;
        this.context = context;

        context.health().starting(PART);
    }

    /** Fails if an expression is wrong or a lookup's file is missing. Needs no server. */
    public static void check(Pipeline pipeline) {
        LookupBackends.checkFiles(pipeline);
        Expressions.check(pipeline);
    }

    /** Fails if a lookup cannot be opened, or its query does not fit its fields. */
    public static void checkLookups(Pipeline pipeline, QuerySession database, Warnings warnings) throws SQLException {
        LookupBackends.check(pipeline, database, warnings);
    }

    @Override
    public void run() {
        Pipeline pipeline = context.pipeline();
        Meters meters = context.meters();
        Expressions expressions = Expressions.compile(pipeline, context.warnings());
        MemoryBudget budget = new MemoryBudget(
                requireNonNullElse(
                        pipeline.memory(),
                        MemoryBudget.defaultFor(Runtime.getRuntime().maxMemory())),
                meters);
        try (InstanceIdentity instance = InstanceIdentity.claim(context.dataDir(), PART);
                LookupBackends backends = context.patiently(
                        "lookups",
                        () -> LookupBackends.open(
                                pipeline, database, context.telemetry().warnings()));
                Enricher enricher = new Enricher(pipeline, backends.byName(), context.telemetry())) {
            StreamsRunner streams = new StreamsRunner(context, instance, PART);
            context.withTopics(
                    PART,
                    topics -> streams.run(
                            topics,
                            new ProcessorResources(
                                    pipeline,
                                    topics.rawId(),
                                    topics.partitions(),
                                    topics::partitionOf,
                                    expressions,
                                    enricher,
                                    budget,
                                    context.telemetry(),
                                    context.lossPolicy(),
                                    System::currentTimeMillis)));
        }
    }
}
