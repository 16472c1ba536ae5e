package dev.millrace.formats.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.formats.Format;
import dev.millrace.formats.ParsedInput;
import dev.millrace.formats.RecordParsers;
import dev.millrace.formats.form.FormFormat;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Reason;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.field.Json;
import dev.millrace.schemas.record.Layout;
import dev.millrace.schemas.record.Origin;
import dev.millrace.schemas.record.RawRecord;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.core.JsonParser;

/** Which member of an object a field takes, and what is said when it is in doubt. */
class JsonMembersTest {
    private final List<String> warnings = new ArrayList<>();

    private static RawRecord record(Layout layout, String text) {
        return new RawRecord(new Origin("in", layout), 1, text.getBytes(UTF_8));
    }

    /** The value, or the reject's detail. */
    private String read(String from, FieldType type, String json) {
        Object[] values = new Object[1];
        Problem problem = new RecordParsers(List.of(Field.of(from, type)), new Warnings(warnings::add))
                .parse(record(Layout.JSON, json), values);
        return problem != null ? problem.detail() : Objects.toString(values[0], null);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            labels.app.io/name   | {"labels":{"app.io/name":"web"}}                | web
            labels."app.io/name" | {"labels":{"app":{"io/name":0},"app.io/name":1}}| 1
            a."b.c"              | {"a":{"b":{"c":1}}}                             |
            a.b.c.d              | {"a":{"b":0},"a.b":{"x":0,"c.d":1}}             | 1
            a.b                  | {"a.b":1}                                       | 1
            a."say ""x"" now"    | {"a":{"say \\"x\\" now":1}}                     | 1
            "a"                  | {"\\"a\\"":1}                                   | 1
            a.1.b                | {"a":[{"b":0},{"b":1}]}                         | 1
            value.id             | {"value":"{\\"id\\":1}"}                        | 1
            value.0              | {"value":" [1]"}                                | 1
            a.b.c                | {"a":"{\\"b\\":\\"{\\\\\\"c\\\\\\":1}\\"}"}     | 1
            a.b                  | {"a":"\\"{\\\\\\"b\\\\\\":1}\\""}               | 1
            value.id             | {"value":"plain"}                               |
            value.id             | {"value":"{\\"id\\":1,"}                        |
            """)
    void fieldsAndOtherSettingsFollowAPathAlike(String path, String json, String expected) {
        assertThat(read(path, FieldType.TEXT, json)).isEqualTo(expected);
        try (JsonParser in = Json.parser(json.getBytes(UTF_8))) {
            assertThat(Json.seek(in, path) ? in.getString() : null).isEqualTo(expected);
        }
    }

    @Test
    void textIsBothAValueAndAWayToOthers() {
        assertThat(ParsedInput.of(
                                "{\"v\":\"{\\\"id\\\":1}\"}\n{\"v\":\"[2]\"}", Format.JSON, "v:text v.id:long v.0:long")
                        .texts())
                .containsExactly("{\"id\":1}|1|null", "[2]|null|2");
    }

    @Test
    void brokenJsonInTextIsTold() {
        assertThat(read("v.id", FieldType.LONG, "{\"v\":\"{\\\"id\\\":12\"}")).isNull();
        assertThat(warnings).anyMatch(warning -> warning.matches("v.id: .*not valid JSON"));
    }

    @Test
    void nameThatMeetsAnArrayIsTold() {
        assertThat(read("a.1", FieldType.LONG, "{\"a\":[7]}")).isNull();
        assertThat(read("a.id", FieldType.LONG, "{\"a\":[]}")).isNull();
        assertThat(warnings).noneMatch(warning -> warning.contains("meets an array"));

        assertThat(read("a.id", FieldType.LONG, "{\"a\":[{\"id\":1}]}")).isNull();
        assertThat(warnings).anyMatch(warning -> warning.matches("a.id: .*meets an array.*"));
    }

    @Test
    void pathOfEndlessStepsFindsNothing() {
        try (JsonParser in = Json.parser("{\"a\":{}}".getBytes(UTF_8))) {
            assertThat(Json.seek(in, "a.".repeat(100_000))).isFalse();
        }
    }

    @Test
    void firstOfARepeatedParameterIsReadAndTold() {
        RecordParsers parsers = new RecordParsers(ParsedInput.fields("id:long"), new Warnings(warnings::add));
        Object[] values = new Object[1];
        parsers.parse(record(FormFormat.LAYOUT, "id=3&id=3&x=1&x=2"), values);
        assertThat(warnings).isEmpty();

        parsers.parse(record(FormFormat.LAYOUT, "id=1&id=2"), values);
        assertThat(values).containsExactly(1L);
        assertThat(warnings).singleElement().asString().contains("twice; the first is read");
    }

    @Test
    void quotedPathNamesAColumnOrAParameter() {
        assertThat(ParsedInput.of("a.b,c\n1,2\n", Format.CSV, "\"a.b\":long").texts())
                .containsExactly("1");
        assertThat(ParsedInput.of("a.b=1", Format.FORM, "\"a.b\":long").texts()).containsExactly("1");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            id  | {"ID":"x","id":1}         | 1
            id  | {"id":1,"ID":2}           | 1
            id  | {"id":null,"ID":2}        |
            id  | {"Id":null,"ID":2,"iD":3} | 2
            a.x | {"a":{"x":1},"A":{"x":2}} | 1
            """)
    void equalNameWinsOverOneThatIsAlike(String from, String json, String expected) {
        assertThat(read(from, FieldType.LONG, json)).isEqualTo(expected);
        assertThat(warnings).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            id  | {"id":1,"id":2}       | 2
            id  | {"id":"x","id":2}     | 2
            a.x | {"a":{"x":1},"a":{}}  |
            """)
    void lastOfARepeatedMemberIsReadAndTold(String from, String json, String expected) {
        assertThat(read(from, FieldType.LONG, json)).isEqualTo(expected);
        assertThat(warnings).singleElement().asString().contains("twice; the last is read");
    }

    @ParameterizedTest
    @CsvSource({"NaN", "Infinity", "-Infinity"})
    void bareWordIsReadAsIfInQuotes(String word) {
        for (FieldType type : FieldType.values()) {
            assertThat(read("a", type, "{\"a\":" + word + "}")).isEqualTo(read("a", type, "{\"a\":\"" + word + "\"}"));
        }
        assertThat(read("a", FieldType.LONG, "{\"other\":" + word + ",\"a\":1}"))
                .isEqualTo("1");
        assertThat(read("a", FieldType.JSON, "{\"a\":[" + word + ",1e999]}")).isEqualTo("[\"" + word + "\",1e999]");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            TEXT   | "cut \\ud83d"      | has half of a character, \\ud83d
            TEXT   | "\\ude00\\ud83d"   | has half of a character, \\ude00
            JSON   | ["\\ud83d"]        | has half of a character
            TEXT   | "\\ud83d\\ude00"   | \uD83D\uDE00
            DOUBLE | 1e-400             | too close to zero
            DOUBLE | "-1e-400"          | too close to zero
            DOUBLE | 0.0e-400           | 0.0
            DOUBLE | 4.9e-324           | 4.9E-324
            """)
    void valueThatWouldChangeWhenStoredIsRejected(FieldType type, String value, String expected) {
        assertThat(read("a", type, "{\"a\":" + value + "}")).contains(expected);
    }

    @Test
    void recordWithNoneOfTheFieldsIsToldOnceWithWhatItHas() {
        RecordParsers parsers = new RecordParsers(ParsedInput.fields("id:long at.x:long"), new Warnings(warnings::add));
        for (String json : List.of("{}", "{\"id\":null,\"b\":1}", "{\"at\":null,\"b\":1}", "{\"ID\":1}", "{\"b\":1,")) {
            parsers.parse(record(Layout.JSON, json), new Object[2]);
        }
        assertThat(warnings).isEmpty();

        for (String json : List.of("{\"a\":1,\"b\":2}", "{\"a\":3,\"b\":4}", "{\"at\":{\"y\":1},\"c\":[]}")) {
            parsers.parse(record(Layout.JSON, json), new Object[2]);
        }
        parsers.parse(record(FormFormat.LAYOUT, "device=7"), new Object[2]);
        assertThat(warnings)
                .satisfiesExactly(
                        warning -> assertThat(warning).contains("in:1 has none of", "it has \"a\", \"b\"."),
                        warning -> assertThat(warning).contains("it has \"at.y\", \"c\"."),
                        warning -> assertThat(warning).contains("it has \"device\"."));
    }

    @Test
    void recordsThatAllDifferGiveOnlyAFewWarnings() {
        RecordParsers parsers = new RecordParsers(ParsedInput.fields("id:long"), new Warnings(warnings::add));
        for (int i = 0; i < 100; i++) {
            parsers.parse(record(Layout.JSON, "{\"k" + i + "\":1}"), new Object[1]);
        }
        assertThat(warnings).hasSize(5);
    }

    @Test
    void formTakesNamesAndEncodingsAsOtherFormatsDo() {
        ParsedInput parsed = ParsedInput.of(
                "Vehicle-ID=caf%E9\nVehicleId=a&vehicle_id=caf%C3%A9&sign=%FF%FE%FD%FC\nvehicle_id=%CF%F0%E8%E2",
                Format.FORM, "vehicle_id:text");
        assertThat(parsed.texts()).containsExactly("café", "café");
        assertThat(parsed.rejects()).singleElement().asString().contains("neither UTF-8");
    }

    @Test
    void whateverIsThrownIsTheRecordsProblem() {
        for (Runnable failure : List.<Runnable>of(() -> List.of().get(0), () -> {
            throw new StackOverflowError();
        })) {
            RecordParsers parsers =
                    new RecordParsers(ParsedInput.fields("id:long"), new Warnings(warning -> failure.run()));
            Object[] values = new Object[1];

            assertThat(parsers.parse(record(Layout.JSON, "{\"id\":1,\"id\":2}"), new Object[1]))
                    .extracting(Problem::reason)
                    .isEqualTo(Reason.MALFORMED);
            assertThat(parsers.parse(record(Layout.JSON, "{\"id\":3}"), values)).isNull();
            assertThat(values).containsExactly(3L);
        }
    }

    @Test
    void longDetailKeepsItsStartAndItsEnd() {
        assertThat(new Problem(Reason.MALFORMED, "a" + "\uD83D\uDE00".repeat(50_000) + Problem.ONLY_START_KEPT)
                        .detail())
                .hasSizeLessThanOrEqualTo(4000)
                .startsWith("a")
                .endsWith(Problem.ONLY_START_KEPT)
                .satisfies(Json::whole);
    }
}
