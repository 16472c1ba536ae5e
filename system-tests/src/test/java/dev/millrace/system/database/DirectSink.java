package dev.millrace.system.database;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.database.Database;
import dev.millrace.database.DatabaseWriter;
import dev.millrace.database.OutcomeCounts;
import dev.millrace.database.WriterState;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.record.Layout;
import dev.millrace.schemas.record.Origin;
import dev.millrace.schemas.record.RawRecord;
import dev.millrace.schemas.topic.Batch;
import dev.millrace.schemas.topic.BatchReader;
import dev.millrace.schemas.topic.BatchWriter;
import dev.millrace.system.harness.Project;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Writes batches to a project's database as its sink would, but with no broker, so a test says what is in each load. */
final class DirectSink {
    private static final String TOPIC_ID = "rows";

    /** A message of the rows topic. */
    record Message(int partition, long offset, byte[] bytes) {}

    final List<String> warnings = new ArrayList<>();

    private final Pipeline pipeline;
    private final DatabaseWriter destination;
    private long nextOffset;

    DirectSink(Project project) {
        pipeline = project.pipeline();
        destination = project.closing(Database.at(pipeline.database().url())
                .openWriter(pipeline, new WriterState(new Warnings(warnings::add))));
        destination.prepare();
    }

    static RawRecord raw(long line, String text) {
        return new RawRecord(new Origin("in", Layout.JSON), line, text.getBytes(UTF_8));
    }

    static Batch.Row row(Object... values) {
        return new Batch.Row(values, 0, false, raw(1, Arrays.toString(values)));
    }

    static Batch.Row late(Object... values) {
        return new Batch.Row(values, 0, true, raw(1, Arrays.toString(values)));
    }

    /** Writes rows in one transaction. */
    OutcomeCounts write(Batch.Row... rows) {
        return write(pipeline.columns(), rows);
    }

    /** The same, for rows of another pipeline file. */
    OutcomeCounts write(List<Column> columns, Batch.Row... rows) {
        BatchWriter batch = new BatchWriter(columns);
        Stream.of(rows).forEach(batch::add);
        return load(new Message(0, nextOffset++, batch.finish(Batch.Progress.NONE)));
    }

    /** Writes messages in one transaction. */
    OutcomeCounts load(Message... messages) {
        Map<Integer, Long> offsets = new HashMap<>();
        destination
                .claim(
                        TOPIC_ID,
                        Stream.of(messages).map(Message::partition).distinct().toList())
                .forEach((partition, position) -> offsets.put(partition, position.offset()));
        DatabaseWriter.Load load = destination.newLoad(
                TOPIC_ID, BatchReader.read(messages[0].bytes()).columns());
        for (Message message : messages) {
            load.add(
                    message.partition(),
                    offsets.put(message.partition(), message.offset() + 1),
                    message.offset(),
                    BatchReader.read(message.bytes()),
                    message.bytes());
        }
        return load.write().orElseThrow();
    }
}
