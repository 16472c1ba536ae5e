package dev.millrace.sink;

import dev.millrace.database.Database;
import dev.millrace.database.DatabaseWriter;
import dev.millrace.database.WriterState;
import dev.millrace.runtime.CauseChain;
import dev.millrace.runtime.InstanceIdentity;
import dev.millrace.runtime.Outage;
import dev.millrace.runtime.Service;
import dev.millrace.runtime.ServiceContext;
import dev.millrace.schemas.MillraceException;
import java.util.function.Supplier;
import org.apache.kafka.common.KafkaException;

/** Runs the sink. After any failure it starts again from the offsets that the database has committed. */
public final class SinkService implements Service {
    static final String PART = "sink";

    private final ServiceContext context;
    private final Supplier<Database> database;
    private final WriterState state;
    private boolean started;

    public SinkService(ServiceContext context, Supplier<Database> database) {
        this.context = context;
        this.database = database;
        this.state = new WriterState(context.warnings());
        context.health().starting(PART);
    }

    @Override
    public void run() {
        SinkMeters meters = new SinkMeters(context.meters());
        try (InstanceIdentity instance = InstanceIdentity.claim(context.dataDir(), PART)) {
            context.withTopics(PART, topics -> {
                try (DatabaseWriter writer = open()) {
                    writer.requireTables();
                    try (BatchLoader loader =
                            new BatchLoader(context, topics, instance, writer, meters, state.size())) {
                        loader.run();
                    }
                } catch (KafkaException e) {
                    throw CauseChain.of(e)
                            .find(MillraceException.class)
                            .orElseGet(() -> context.kafka().explain(e));
                }
            });
        }
    }

    /** At the start, a refused login or a table that does not fit is a mistake. Later it is someone's change in progress. */
    private DatabaseWriter open() {
        try {
            DatabaseWriter writer = database.get().openWriter(context.pipeline(), state);
            try {
                writer.prepare();
            } catch (RuntimeException e) {
                writer.close();
                throw e;
            }
            started = true;
            return writer;
        } catch (MillraceException e) {
            throw started ? Outage.of(e) : e;
        }
    }
}
