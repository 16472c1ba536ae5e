package dev.millrace.sink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.database.DatabaseWriter;
import dev.millrace.database.OutcomeCounts;
import dev.millrace.database.WriteSize;
import dev.millrace.database.WriterState;
import dev.millrace.runtime.Meters;
import dev.millrace.runtime.Outage;
import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Reason;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.record.Layout;
import dev.millrace.schemas.record.Origin;
import dev.millrace.schemas.record.RawRecord;
import dev.millrace.schemas.topic.Batch;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.LongStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OpenLoadTest {
    private static final List<Column> COLUMNS = List.of(new Column("n", FieldType.LONG));
    private static final RawRecord RAW = new RawRecord(new Origin("in", Layout.JSON), 1, new byte[0]);

    private final MeterRegistry registry = new SimpleMeterRegistry();
    private final SinkMeters meters = new SinkMeters(new Meters(registry));
    private final WriteSize size = WriterState.silent().size();
    private final RecordingLoad load = new RecordingLoad();

    @TempDir
    Path directory;

    private static final class RecordingLoad implements DatabaseWriter.Load {
        final List<String> calls = new ArrayList<>();
        Optional<OutcomeCounts> result = Optional.of(new OutcomeCounts(2, 1, 0, 0));

        @Override
        public void add(int partition, long after, long offset, Batch batch, byte[] message) {
            calls.add("add partition %d after %d at %d".formatted(partition, after, offset));
        }

        @Override
        public Optional<OutcomeCounts> write() {
            calls.add("write");
            return result;
        }
    }

    private OpenLoad open(String limits, String sinks) throws IOException {
        String yaml =
                "name: p\ndatabase: {batch: {%s}}\nrecord: {fields: {n: long}}\nsinks: [%s]".formatted(limits, sinks);
        Pipeline pipeline = Pipeline.read(Files.writeString(directory.resolve("pipeline.yaml"), yaml), Map.of());
        return new OpenLoad(load, COLUMNS, pipeline, size);
    }

    private OpenLoad open(String limits) throws IOException {
        return open(limits, "{table: t}");
    }

    private static ConsumerRecord<byte[], byte[]> message(int bytes) {
        return new ConsumerRecord<>("p.rows", 3, 7, null, new byte[bytes]);
    }

    private static Batch batch(List<Column> columns, int rows, int rejects) {
        return new Batch(
                columns,
                LongStream.range(0, rows)
                        .mapToObj(n -> new Batch.Row(new Object[] {n}, n, false, RAW))
                        .toList(),
                Collections.nCopies(
                        rejects, new Batch.Reject(Batch.Stage.PARSE, new Problem(Reason.MALFORMED, "bad"), null, RAW)),
                List.of(),
                List.of(),
                0,
                Batch.Progress.NONE);
    }

    private static boolean isFullAfter(OpenLoad open, int bytes, int rows, int rejects) {
        assertThat(open.offer(message(bytes), 5, batch(COLUMNS, rows, rejects))).isTrue();
        return open.isFull();
    }

    @Test
    void isFullAtTheLimitOfRowsWhichCountsRejectsToo() throws IOException {
        OpenLoad open = open("rows: 10");

        assertThat(isFullAfter(open, 1, 5, 4)).isFalse();
        assertThat(isFullAfter(open, 1, 0, 1)).isTrue();
    }

    @Test
    void isFullAtTheLimitOfBytes() throws IOException {
        OpenLoad open = open("size: 1MB");

        assertThat(isFullAfter(open, (int) ByteSize.megabytes(1).bytes() - 1, 1, 0))
                .isFalse();
        assertThat(isFullAfter(open, 1, 1, 0)).isTrue();
    }

    @Test
    void isFullSoonerOnceTheDatabaseHasTimedOut() throws IOException {
        OpenLoad open = open("rows: 1000");
        assertThat(isFullAfter(open, 1, 10, 0)).isFalse();

        size.trying(80);
        size.timedOut();

        assertThat(open.isFull()).isTrue();
    }

    @Test
    void batchWithOtherColumnsIsLeftForTheNextLoad() throws IOException {
        OpenLoad open = open("rows: 1000", "{table: t}, {rows_file: rows.txt}");
        assertThat(isFullAfter(open, 1, 2, 0)).isFalse();

        assertThat(open.offer(message(1), 8, batch(List.of(new Column("m", FieldType.LONG)), 1, 0)))
                .isFalse();

        assertThat(open.isFull()).isTrue();
        assertThat(open.write(meters)).isTrue();
        assertThat(load.calls).containsExactly("add partition 3 after 5 at 7", "write");
        assertThat(directory.resolve("rows.txt")).hasContent("0\n1");
    }

    @Test
    void lingersOnlyIfToldToWait() throws IOException {
        assertThat(open("wait: 0").hasLingered()).isTrue();
        assertThat(open("wait: 1h").hasLingered()).isFalse();
    }

    @Test
    void databaseIsNotWrittenWhenAnExternalSinkFails() throws IOException {
        OpenLoad open = open("rows: 10", "{table: t}, {rows_file: missing/rows.txt}");
        open.offer(message(1), 5, batch(COLUMNS, 1, 0));

        assertThatThrownBy(() -> open.write(meters)).isInstanceOf(Outage.class);

        assertThat(load.calls).doesNotContain("write");
    }

    @Test
    void metricsCountOnlyWhatTheDatabaseTook() throws IOException {
        assertThat(open("rows: 10").write(meters)).isTrue();
        load.result = Optional.empty();
        assertThat(open("rows: 10").write(meters)).isFalse();

        assertThat(registry.get("millrace.sink.rows").counter().count()).isEqualTo(2);
        assertThat(registry.get("millrace.sink.copy").timer().count()).isEqualTo(1);
    }
}
