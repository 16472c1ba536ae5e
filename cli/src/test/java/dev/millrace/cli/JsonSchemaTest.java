package dev.millrace.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.millrace.schemas.pipeline.Pipeline;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** The JSON Schema is written by hand, so this holds it to the readers. */
class JsonSchemaTest {
    private static final String FILE = """
            name: n
            database: {batch: {BATCH}, DATABASE}
            sources: [{http: "127.0.0.1:1", tls: {cert: c, key: k, TLS}, SOURCE}]
            record: {key: a, fields: {a: {type: long, FIELD}}, RECORD}
            order: {by: a, ORDER}
            enrich: {x: {sql: q, key: a, fields: {b: text}, LOOKUP}}
            derive: {c: {type: text, value: b, DERIVED}}
            sinks: [{table: t, SINK}]
            TOP
            """;

    @ParameterizedTest
    @CsvSource({
        "TOP, ''",
        "DATABASE, /properties/database",
        "BATCH, /properties/database/properties/batch",
        "SOURCE, /definitions/source",
        "TLS, /definitions/source/properties/tls",
        "RECORD, /properties/record",
        "FIELD, /definitions/field",
        "ORDER, /properties/order",
        "LOOKUP, /definitions/lookup",
        "DERIVED, /properties/derive/additionalProperties",
        "SINK, /definitions/sink"
    })
    void listsJustTheKeysThatAreRead(String place, String pointer, @TempDir Path directory) throws IOException {
        Path file = Files.writeString(
                directory.resolve("p.yaml"),
                FILE.replace(place, "zzzzzzzzzzzz: 1")
                        .replaceAll("\\{BATCH}", "{}")
                        .replaceAll("(, )?[A-Z]{3,}", ""));
        String complaint = catchThrowable(() -> Pipeline.read(file, Map.of())).getMessage();
        JsonNode schema = new JsonMapper()
                .readTree(Pipeline.class.getResourceAsStream("pipeline.schema.json"))
                .at(pointer);
        assertThat(schema.get("properties").propertyNames())
                .containsExactlyInAnyOrder(complaint.replaceFirst(".*of: ", "").split(", "));
    }
}
