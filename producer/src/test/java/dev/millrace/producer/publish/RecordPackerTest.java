package dev.millrace.producer.publish;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.formats.Frame;
import dev.millrace.runtime.kafka.Topics;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Reason;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.record.Layout;
import dev.millrace.schemas.record.Origin;
import dev.millrace.schemas.record.RawRecord;
import dev.millrace.schemas.topic.RawCodec;
import dev.millrace.schemas.topic.RawMessage;
import dev.millrace.schemas.topic.TopicNames;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RecordPackerTest {
    private static final Topics TOPICS = new Topics(new TopicNames("p"), 4, "raw", "rows", (short) 1);

    private record Sent(int partition, RawMessage message) {}

    private final List<Sent> sent = new ArrayList<>();

    @TempDir
    Path directory;

    private RecordPacker packer(String key) throws IOException {
        Path file = Files.writeString(directory.resolve("p.yaml"), """
                name: p
                record: {fields: {id: long, n: long}, %s}
                sinks: [{table: t}]
                """.formatted(key));
        return new RecordPacker(
                Pipeline.read(file, Map.of()).record(),
                TOPICS,
                (partition, message) -> sent.add(new Sent(partition, message)));
    }

    private static RawRecord record(long line, String json) {
        return new RawRecord(
                new Origin("in", Layout.JSON), line, json.replace('\'', '"').getBytes(UTF_8));
    }

    private static Stream<Long> lines(Stream<Sent> packs) {
        return packs.flatMap(pack -> ((RawMessage.Pack) pack.message()).records().stream())
                .map(RawRecord::line);
    }

    private List<Long> linesIn(int partition) {
        return lines(sent.stream().filter(pack -> pack.partition() == partition))
                .toList();
    }

    @Test
    void recordsGoToTheirKeysPartitionInOrderAndInPacksOfBoundedSize() throws IOException {
        RecordPacker packer = packer("key: id");
        List<List<Long>> expected =
                Stream.<List<Long>>generate(ArrayList::new).limit(4).toList();
        for (long line = 0; line < 20_000; line++) {
            packer.add(new Frame(record(line, "{'id':" + line % 50 + ",'n':" + line + "}")));
            expected.get(TOPICS.partitionOf(String.valueOf(line % 50).getBytes(UTF_8)))
                    .add(line);
        }
        packer.flush();
        packer.flush();

        assertThat(IntStream.range(0, 4).mapToObj(this::linesIn).toList()).isEqualTo(expected);
        assertThat(sent)
                .hasSizeBetween(5, 16)
                .allSatisfy(pack -> assertThat(RawCodec.encode(pack.message()).value().length)
                        .isLessThan(66 * 1024));
    }

    @Test
    void keyIsItsValueAndNotItsSpellingAndOtherFieldsDoNotMatter() throws IOException {
        RecordPacker packer = packer("key: id");
        packer.add(new Frame(record(1, "{'id':7}")));
        packer.add(new Frame(record(2, "{'id':'7'}")));
        packer.add(new Frame(record(3, "{'n':'no number','id':7}")));
        packer.flush();
        assertThat(linesIn(TOPICS.partitionOf("7".getBytes(UTF_8)))).containsExactly(1L, 2L, 3L);
    }

    @Test
    void recordWhoseKeyCannotBeReadIsStillSent() throws IOException {
        RecordPacker packer = packer("key: id");
        packer.add(new Frame(record(1, "{broken")));
        packer.add(new Frame(record(2, "{'n':1}")));
        packer.add(new Frame(record(3, "{'id':'no number'}")));
        packer.flush();
        assertThat(lines(sent.stream())).containsExactlyInAnyOrder(1L, 2L, 3L);
    }

    @Test
    void recordWithAProblemGoesAloneWithIt() throws IOException {
        RecordPacker packer = packer("key: id");
        RawRecord start = record(1, "{'id':7");
        Problem problem = new Problem(Reason.TOO_LARGE, "too large");
        packer.add(new Frame(start, problem));
        packer.flush();
        assertThat(sent).extracting(Sent::message).containsExactly(new RawMessage.Unusable(start, problem));
    }

    @Test
    void recordsWithNoKeyAreSpreadOverAllPartitions() throws IOException {
        RecordPacker packer = packer("");
        for (int line = 0; line < 4; line++) {
            packer.add(new Frame(record(line, "{'id':7}")));
            packer.flush();
        }
        assertThat(sent).extracting(Sent::partition).containsExactlyInAnyOrder(0, 1, 2, 3);
    }
}
