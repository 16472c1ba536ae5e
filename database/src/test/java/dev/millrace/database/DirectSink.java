package dev.millrace.database;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Reason;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.record.Layout;
import dev.millrace.schemas.record.Origin;
import dev.millrace.schemas.record.RawRecord;
import dev.millrace.schemas.topic.Batch;
import dev.millrace.schemas.topic.BatchReader;
import dev.millrace.schemas.topic.BatchWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Writes batches to a pipeline's database as its sink would, but with no broker, so a test says what is in each load. */
public final class DirectSink implements AutoCloseable {
    static final String TOPIC_ID = "rows";

    /** A message of the rows topic. */
    public record Message(int partition, long offset, byte[] bytes) {}

    public final List<String> warnings = new ArrayList<>();
    final DatabaseWriter writer;

    private final List<Column> columns;

    DirectSink(Pipeline pipeline) {
        columns = pipeline.columns();
        writer = Database.at(pipeline.database().url())
                .openWriter(pipeline, new WriterState(new Warnings(warnings::add)));
    }

    public static RawRecord raw(long line, String text) {
        return new RawRecord(new Origin("in", Layout.JSON), line, text.getBytes(UTF_8));
    }

    public static Batch.Row row(Object... values) {
        return new Batch.Row(values, 0, false, raw(1, Arrays.toString(values)));
    }

    public static Batch.Row late(Object... values) {
        return new Batch.Row(values, 0, true, raw(1, Arrays.toString(values)));
    }

    public static Batch.Reject malformed(RawRecord raw) {
        return new Batch.Reject(Batch.Stage.PARSE, new Problem(Reason.MALFORMED, "bad"), null, raw);
    }

    public Message message(int partition, long offset, Batch.Progress progress, Consumer<BatchWriter> content) {
        BatchWriter batch = new BatchWriter(columns);
        content.accept(batch);
        return new Message(partition, offset, batch.finish(progress));
    }

    public Message message(int partition, long offset, Consumer<BatchWriter> content) {
        return message(partition, offset, Batch.Progress.NONE, content);
    }

    /** Writes rows in one transaction. */
    public OutcomeCounts write(Batch.Row... rows) {
        return write(columns, rows);
    }

    /** The same, for rows of another pipeline file. */
    public OutcomeCounts write(List<Column> fields, Batch.Row... rows) {
        BatchWriter batch = new BatchWriter(fields);
        Stream.of(rows).forEach(batch::add);
        return load(new Message(0, position(0).offset(), batch.finish(Batch.Progress.NONE)));
    }

    /** Writes messages in one transaction. */
    public OutcomeCounts load(Message... messages) {
        return encode(messages).write().orElseThrow();
    }

    DatabaseWriter.Position position(int partition) {
        return writer.claim(TOPIC_ID, List.of(partition)).get(partition);
    }

    /** A load that follows on from the offsets that are stored now. */
    DatabaseWriter.Load encode(Message... messages) {
        Map<Integer, Long> offsets = new HashMap<>();
        writer.claim(
                        TOPIC_ID,
                        Stream.of(messages).map(Message::partition).distinct().toList())
                .forEach((partition, position) -> offsets.put(partition, position.offset()));
        DatabaseWriter.Load load =
                writer.newLoad(TOPIC_ID, BatchReader.read(messages[0].bytes()).columns());
        for (Message message : messages) {
            load.add(
                    message.partition(),
                    offsets.put(message.partition(), message.offset() + 1),
                    message.offset(),
                    BatchReader.read(message.bytes()),
                    message.bytes());
        }
        return load;
    }

    @Override
    public void close() {
        writer.close();
    }
}
