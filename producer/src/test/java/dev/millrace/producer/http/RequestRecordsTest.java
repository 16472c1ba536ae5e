package dev.millrace.producer.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.formats.Frame;
import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.pipeline.Pipeline;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RequestRecordsTest {
    private static final String FORM = "application/x-www-form-urlencoded";

    @TempDir
    Path directory;

    private RequestRecords reader(String settings) throws IOException {
        return reader("127.0.0.1:8080", settings);
    }

    private RequestRecords reader(String address, String settings) throws IOException {
        Pipeline pipeline = Pipeline.read(
                Files.writeString(directory.resolve("p.yaml"), """
                name: p
                sources: [{http: '%s', %s}]
                record: {fields: {id: text, n: long}}
                sinks: [{table: t}]
                """.formatted(address, settings)), Map.of());
        return new RequestRecords(pipeline.sources(HttpSpec.class).get(0), pipeline.record(), (cause, warning) -> {});
    }

    static byte[] gzip(String text) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(bytes)) {
            out.write(text.getBytes(UTF_8));
        }
        return bytes.toByteArray();
    }

    /** Each record's format and text. */
    private static List<String> read(RequestRecords reader, byte[] body, String contentType, String query) {
        return reader.read(body, contentType, query, "peer").stream()
                .map(Frame::record)
                .map(record -> record.origin().layout().format() + " " + new String(record.bytes(), UTF_8))
                .toList();
    }

    private static void assertRefused(RequestRecords reader, byte[] body, int status, String why) {
        assertThatThrownBy(() -> reader.read(body, null, "", "peer"))
                .hasMessageContaining(why)
                .isInstanceOfSatisfying(
                        RequestRefusedException.class,
                        refusal -> assertThat(refusal.status).isEqualTo(status));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            application/json                  | [{"n":1},{"n":2}] | json {"n":1} + json {"n":2}
                                              | {"n":1}~{broken~  | json {"n":1} + json {broken
            text/csv                          | id;n~a;5~         | csv a;5
            application/x-www-form-urlencoded | {"id":"a=b"}      | json {"id":"a=b"}
            application/x-www-form-urlencoded | id=a&n=1~         | form id=a&n=1
            """)
    void formatIsKnownByTheContentTypeAndTheBody(String contentType, String body, String expected) throws IOException {
        String text = body.replace('~', '\n');
        assertThat(read(reader(""), text.getBytes(UTF_8), contentType, ""))
                .containsExactly(expected.split(" \\+ ", -1))
                .isEqualTo(read(reader(""), gzip(text), contentType, ""));
    }

    @ParameterizedTest
    @CsvSource({"token=s3cret&id=a, n=1", "id=a&token=s3cret, n=1", "id=a, n=1&token=s3cret", "token=s3cret, id=a&n=1"})
    void formJoinsItsQueryAndBodyAndLeavesOutTheToken(String query, String body) throws IOException {
        assertThat(read(reader("format: form, token: s3cret"), body.getBytes(UTF_8), FORM, query))
                .containsExactly("form id=a&n=1");
    }

    @Test
    void parameterNamedTokenIsDataWhereTheSourceHasNone() throws IOException {
        assertThat(read(reader("format: form"), new byte[0], null, "token=t&n=1"))
                .containsExactly("form token=t&n=1");
    }

    @Test
    void formWithNoParametersIsRefused() throws IOException {
        assertRefused(reader("format: form"), new byte[0], 400, "no parameters");
    }

    @Test
    void bodyIsMeasuredAfterItIsUnzipped() throws IOException {
        RequestRecords reader = reader("max_body: 1KB");
        String full = "{}" + " ".repeat((int) ByteSize.kilobytes(1).bytes() - 2);
        assertThat(read(reader, gzip(full), null, "")).hasSize(1);
        assertRefused(reader, gzip(full + " "), 413, "max_body");
    }

    @Test
    void gzipThatIsCutShortIsRefusedWhole() throws IOException {
        byte[] whole = gzip("{\"n\":1}\n{\"n\":2}\n");
        assertRefused(reader(""), Arrays.copyOf(whole, whole.length - 10), 400, "not valid gzip");
    }

    @Test
    void oneRecordOverTheLimitRefusesThemAll() throws IOException {
        String most = "{}\n".repeat(RequestRecords.MAX_RECORDS);
        assertThat(reader("").read(most.getBytes(UTF_8), null, "", "peer")).hasSize(RequestRecords.MAX_RECORDS);
        assertRefused(reader(""), (most + "{}\n").getBytes(UTF_8), 413, "more than 200000 records");
    }

    @Test
    void addressBeyondLoopbackWithNoTokenMustBeAskedFor() throws IOException {
        assertThatThrownBy(() -> reader("0.0.0.0:8080", ""))
                .hasMessageContaining("set a \"token\", or \"public: true\"");
        assertThat(reader("0.0.0.0:8080", "public: true").source().token()).isNull();
    }
}
