package dev.millrace.schemas.topic;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Reason;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.record.Layout;
import dev.millrace.schemas.record.Origin;
import dev.millrace.schemas.record.RawRecord;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.avro.file.DataFileStream;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericRecord;
import org.junit.jupiter.api.Test;

class BatchTest {
    private static final List<Column> COLUMNS = Stream.of(FieldType.values())
            .map(type -> new Column(type == FieldType.TEXT ? "größe" : type.toString(), type))
            .toList();
    private static final Object[] VALUES = {
        "é",
        -1L,
        0.1,
        new BigDecimal("1.50"),
        true,
        Instant.parse("1969-12-31T23:59:59.999999Z"),
        LocalDate.of(1, 1, 1),
        new UUID(1, 2),
        "{}"
    };
    private static final RawRecord RAW =
            new RawRecord(new Origin("a.csv", new Layout("csv", ";,", List.of("x"))), 7, new byte[] {1, 2});
    private static final Batch.Progress PROGRESS = new Batch.Progress("id", 5, -2, 1, 3, 99, new Batch.Link(8, 7, 4));

    private static byte[] message() {
        BatchWriter writer = new BatchWriter(COLUMNS);
        writer.add(new Batch.Row(VALUES, 3, true, RAW));
        writer.add(new Batch.Row(new Object[VALUES.length], 4, false, RAW));
        writer.add(new Batch.Reject(Batch.Stage.ORDER, new Problem(Reason.DUPLICATE, "again"), "k", RAW));
        writer.add(new Batch.Gap(1, "k", 3, 4));
        writer.skip(0);
        writer.skip(12);
        return writer.finish(PROGRESS);
    }

    @Test
    void everyTypeComesBackEqual() {
        Batch batch = BatchReader.read(message());
        assertThat(batch.columns()).isEqualTo(COLUMNS);
        assertThat(batch.rows().get(0)).usingRecursiveComparison().isEqualTo(new Batch.Row(VALUES, 3, true, RAW));
        assertThat(batch.rows().get(1).values()).containsOnlyNulls();
        assertThat(batch.rejects().get(0).raw().source()).isEqualTo("a.csv:7");
        assertThat(batch.gaps()).containsExactly(new Batch.Gap(1, "k", 3, 4));
        assertThat(batch.skippedReplays()).containsExactly(12L);
        assertThat(batch.progress()).isEqualTo(PROGRESS);
    }

    @Test
    void avrosOwnReaderOpensIt() throws IOException {
        try (DataFileStream<GenericRecord> file =
                new DataFileStream<>(new ByteArrayInputStream(message()), new GenericDatumReader<>())) {
            GenericRecord batch = file.next();
            assertThat(batch.toString())
                    .contains("\"_0\": \"é\"", "\"double\": 0.1", "\"reason\": \"duplicate\"", "\"arrival\": 99");
            assertThat(file.getMetaLong("millrace.version")).isEqualTo(2);
            assertThat(file.hasNext()).isFalse();
        }
    }

    @Test
    void foreignMessageWithOurHeaderIsNotTakenForOurs() {
        assertThat(RawCodec.decodeIfOurs("yes".getBytes(UTF_8), "{\"a\":1}".getBytes(UTF_8)))
                .isNull();
        assertThat(RawCodec.received("yes".getBytes(UTF_8))).isEqualTo(1);
    }
}
