package dev.millrace.formats.csv;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.formats.Dialect;
import dev.millrace.formats.Format;
import dev.millrace.formats.ParsedInput;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.field.FieldType;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

class CsvTest {
    private static final String FIELDS = "vehicle_id:text place:text speed:double";
    private static final String CLEAN = "vehicle_id,place,speed\n007,Köln,1.25\n8,,12.125\n9,\"a,b\",0.5\n";

    static Stream<Arguments> savedFiles() throws IOException {
        String excel =
                "\uFEFFPositions, March;;\r\n;;\r\nVehicle ID;Place;SPEED\r\n007;Köln;1,25\r\n;;\r\n8;;12,125\r\n9;a,b;0,5\r\n";
        String tabs = "vehicle_id\tplace\tspeed\r007\tKöln\t1,25\r8\t\t12,125\r9\ta,b\t0,5\r";
        ByteArrayOutputStream zipped = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(zipped)) {
            out.write(CLEAN.getBytes(UTF_16LE));
        }
        return Stream.of(
                Arguments.of("Excel", excel.getBytes(UTF_8)),
                Arguments.of("UTF-16", excel.getBytes(UTF_16BE)),
                Arguments.of("Windows-1252", CLEAN.getBytes(Charset.forName("windows-1252"))),
                Arguments.of("tabs, decimal commas and bare returns", tabs.getBytes(UTF_8)),
                Arguments.of("sep line, no last line end", ("sep=,\n" + CLEAN.strip()).getBytes(UTF_8)),
                Arguments.of(
                        "two files joined",
                        CLEAN.replace("8,,", "vehicle_id,place,speed\n8,,").getBytes(UTF_8)),
                Arguments.of("gzip of UTF-16 with no mark", zipped.toByteArray()));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("savedFiles")
    void fileAsPeopleSaveItGivesTheCleanFilesRows(String name, byte[] bytes) {
        ParsedInput parsed = ParsedInput.of(bytes, Dialect.ANY, ParsedInput.fields(FIELDS));
        assertThat(parsed.rejects()).isEmpty();
        assertThat(parsed.texts()).containsExactly("007|Köln|1.25", "8|null|12.125", "9|a,b|0.5");
    }

    @Test
    void csvSpectrumParsesToItsJson() throws IOException {
        assertThat(ParsedInput.realFiles("csv-spectrum", ".csv")).hasSize(11).allSatisfy(file -> {
            JsonNode expected =
                    new JsonMapper().readTree(Path.of(file.toString().replace(".csv", ".json")));
            List<Field> fields = expected.get(0).propertyNames().stream()
                    .map(name -> Field.of(name, FieldType.TEXT))
                    .toList();
            assertThat(ParsedInput.of(Files.readAllBytes(file), Dialect.ANY.withFormat(Format.CSV), fields)
                            .rows())
                    .isEqualTo(expected.valueStream()
                            .map(row ->
                                    row.valueStream().map(JsonNode::asString).toList())
                            .toList());
        });
    }

    @Test
    void damagedRowCostsOnlyItself() {
        ParsedInput parsed = ParsedInput.of(
                "a,b\n1,\"open\n2,x\n3\n4,\"two\nlines\"\n5," + "y".repeat(5000) + "\n6,z,extra\n7,w",
                Format.CSV,
                "a:long b:text");
        assertThat(parsed.texts()).containsExactly("2|x", "4|two\nlines", "7|w");
        assertThat(parsed.rejects())
                .satisfiesExactly(
                        reject -> assertThat(reject).startsWith("2: column 2 has a quote"),
                        reject -> assertThat(reject).startsWith("4: the row has 1 columns"),
                        reject -> assertThat(reject).startsWith("7: the record is 4.9 KB; the limit is 2 KB"),
                        reject -> assertThat(reject).startsWith("8: the row has 3 columns"));
    }

    @Test
    void faultOfTheWholeFileIsOneError() {
        List<Field> fields = List.of(
                Field.of("a", FieldType.TEXT), Field.of("id", FieldType.TEXT).asRequired());
        assertThatThrownBy(() -> ParsedInput.of("a,b\n1,2\n".getBytes(UTF_8), Dialect.ANY, fields))
                .hasMessageStartingWith("logs/in.txt has no column \"id\"; its header has \"a\", \"b\"");
        assertThatThrownBy(() -> ParsedInput.of("a,ID,Id\n".getBytes(UTF_8), Dialect.ANY, fields))
                .hasMessageContaining("more than one column for id");
        assertThatThrownBy(() -> ParsedInput.of("PK\3\4...".getBytes(UTF_8), Dialect.ANY, fields))
                .hasMessageContaining("Excel workbook");
    }

    @Test
    void sourceCanSupplyTheHeaderAndTheEncoding() {
        Charset cyrillic = Charset.forName("windows-1251");
        assertThat(ParsedInput.of(
                                "1;Київ\n".getBytes(cyrillic),
                                new Dialect(Format.CSV, "", null, List.of("a", "b"), cyrillic),
                                ParsedInput.fields("b:text"))
                        .texts())
                .containsExactly("Київ");
    }

    @Test
    void textInAnotherCodePageIsRejectedUntilTheEncodingIsSet() {
        Charset cyrillic = Charset.forName("windows-1251");
        byte[] file = "a\nМосква\n".getBytes(cyrillic);

        assertThat(ParsedInput.of(file, Dialect.ANY, ParsedInput.fields("a:text"))
                        .rejects())
                .singleElement()
                .asString()
                .contains("\"encoding\"");
        assertThat(ParsedInput.of(
                                file,
                                new Dialect(Format.CSV, "", null, List.of(), cyrillic),
                                ParsedInput.fields("a:text"))
                        .texts())
                .containsExactly("Москва");
    }

    @Test
    void spaceAfterEveryDelimiterIsNoPartOfTheText() {
        assertThat(ParsedInput.of("a, b, c\nx, y, \"z\"\nx, y,z\nx, , z\n", Format.CSV, "a:text b:text c:text")
                        .texts())
                .containsExactly("x|y|z", "x| y|z", "x|null|z");
        assertThat(ParsedInput.of("a, b, c, d\nw,\"x\", y, z\n", Format.CSV, "a:text b:text c:text d:text")
                        .texts())
                .containsExactly("w|x|y|z");
    }
}
