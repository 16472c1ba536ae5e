package dev.millrace.schemas.pipeline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.schemas.ByteSize;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PipelineTest {
    private static final String LEAST =
            "name: fleet\nrecord:\n  key: id\n  fields: {id: text, seq: long}\nsinks: [{table: t}]\n";

    @TempDir
    Path directory;

    private Pipeline read(String yaml) throws IOException {
        return Pipeline.read(
                Files.writeString(directory.resolve("p.yaml"), yaml), Map.of("SECRET", "a: #b", "EMPTY", ""));
    }

    @Test
    void defaultsAreAsDocumented() throws IOException {
        Pipeline pipeline = read(LEAST + """
                order: {by: seq}
                enrich:
                  a: {sql: q, key: id, fields: {a: text}}
                  b: {http: "http://h/{id}", key: id, fields: {b: text}}
                """);
        assertThat(pipeline.partitions()).isEqualTo(6);
        assertThat(pipeline.record().maxSize()).hasToString("1 MB");
        assertThat(pipeline.database())
                .isEqualTo(new DatabaseSpec(
                        null, null, new DatabaseSpec.Batching(100_000, ByteSize.megabytes(16), Duration.ZERO)));
        assertThat(pipeline.order())
                .isEqualTo(new OrderSpec(
                        "seq",
                        new OrderSpec.Counter(null, null, null, null, 10_000, 1000),
                        Duration.ofSeconds(5),
                        OrderSpec.Late.MARK,
                        ByteSize.megabytes(64),
                        Duration.ofDays(30)));
        assertThat(pipeline.lookups())
                .extracting(LookupSpec::limits)
                .containsExactly(
                        new LookupSpec.Limits(
                                8,
                                1000,
                                Duration.ofSeconds(5),
                                3,
                                Duration.ZERO,
                                Duration.ZERO,
                                ByteSize.megabytes(32)),
                        new LookupSpec.Limits(
                                32, 1, Duration.ofSeconds(5), 3, Duration.ZERO, Duration.ZERO, ByteSize.megabytes(32)));
        assertThat(pipeline.lookups()).extracting(LookupSpec::missing).containsOnly(LookupSpec.Missing.KEEP);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', quoteCharacter = '`', textBlock = """
            ordr: {by: seq}                       # unknown key "ordr"; did you mean "order"?
            order: {by: seq, wiat: 5s}            # did you mean "wait"?
            order: {by: sqe}                      # unknown field "sqe"; did you mean "seq"?
            order: {by: id}                       # must name a long or a timestamp field
            order: {by: seq, wait: 5}             # must be a duration such as
            partitions: 0                         # from 1 to 1000
            name: again                           # is set twice
            version: 2                            # reads version 1
            kafka: {bootstrap.servers: "${NO}"}   # NO is not set
            derive: {id: {type: text, value: x}}  # line 4 has a field of this name
            memory: a: b                          # not valid YAML
            enrich: {a: {sql: q, key: b, fields: {a: text}}, b: {sql: q, key: a, fields: {b: text}}} # cycle: a needs b needs a
            enrich: {a: {http: "http://{id}/x", key: id, fields: {a: text}}}                         # placeholder in its host
            """)
    void faultIsReportedWithItsLine(String line, String complaint) {
        assertThatThrownBy(() -> read(LEAST + line))
                .isInstanceOf(PipelineException.class)
                .hasMessageContaining("p.yaml:6: ")
                .hasMessageContaining(complaint);
    }

    @Test
    void variablesAreReplacedAfterParsing() throws IOException {
        assertThat(read(LEAST + "kafka:\n  bootstrap.servers: ${EMPTY:-h:1}\n  a: ${SECRET}\n  b: $${SECRET}")
                        .kafka())
                .isEqualTo(Map.of("bootstrap.servers", "h:1", "a", "a: #b", "b", "${SECRET}"));
    }
}
