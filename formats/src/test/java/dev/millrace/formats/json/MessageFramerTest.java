package dev.millrace.formats.json;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.formats.Dialect;
import dev.millrace.formats.Frame;
import dev.millrace.formats.ParsedInput;
import dev.millrace.formats.ReadResult;
import dev.millrace.formats.RecordParsers;
import dev.millrace.schemas.Reason;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.record.Layout;
import dev.millrace.schemas.record.Origin;
import dev.millrace.schemas.record.RawRecord;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MessageFramerTest {
    private static final List<Field> FIELDS = ParsedInput.fields("u:long");

    private static List<Frame> frames(String message, String items) {
        return MessageFramer.frames(
                new RawRecord(new Origin("t-0", Layout.JSON), 42, ReadResult.bytes(message)),
                items,
                ParsedInput.MAX_SIZE);
    }

    private static ReadResult read(String message, String items) {
        ReadResult reading = new ReadResult();
        frames(message, items).forEach(frame -> reading.add(frame, new RecordParsers(FIELDS), FIELDS));
        return reading;
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "[{'u':1},{'u':2}]",
                "{'u':1}\n{'u':2}\n",
                "{'u':1,'s':'\\'}'}{'u':2}",
                "\uFEFF [\n {\n  'u': 1\n },\n {\n  'u': 2\n }\n]",
                "{'u':1}\n[{'u':2}]",
                "{'u':1}\n{'u':2,'at':\n{'u':9}}"
            })
    void eachRecordOfAMessageIsAFrameWithTheMessagesPlace(String message) {
        assertThat(read(message, "").cleanRows()).containsExactly("1", "2");
        assertThat(frames(message, ""))
                .extracting(frame -> frame.record().source())
                .containsOnly("t-0:42");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'u':1}",
                "{'u':1,'a':[\n{'s':'}{'}]}\n",
                "",
                " ",
                "not\nJSON",
                "[1,2,3]",
                "[INFO] a, b",
                "{'u':"
            })
    void oneRecordOrNoneAtAllIsLeftAsItCame(String message) {
        assertThat(frames(message, "")).singleElement().satisfies(frame -> {
            assertThat(frame.record().bytes()).isEqualTo(ReadResult.bytes(message));
            assertThat(frame.problem()).isNull();
        });
    }

    @Test
    void emptyArrayHasNoRecords() {
        assertThat(frames("[ ]", "")).isEmpty();
        assertThat(frames("{'data':[]}", "data")).isEmpty();
    }

    @Test
    void itemsAreFoundInEachDocumentAndTheirAbsenceIsAReject() {
        assertThat(read("{'data':[{'u':1},{'u':2}]}\n{'data':[{'u':3}]}", "data")
                        .cleanRows())
                .containsExactly("1", "2", "3");
        assertThat(read("{'u':1}", "data").rejects())
                .containsExactly("42: the message has no array at \"data\" (items)");
    }

    @ParameterizedTest
    @ValueSource(strings = {"[{'u':1},", "[{'u':1},{'u'", "[{'u':1},7]", "{'u':'cut\n{'u':1}", "{'u':1}\nnonsense"})
    void damageIsOneRejectBesideTheRecordsThatAreWhole(String message) {
        assertThat(read(message, "").rows()).containsExactly("1");
        assertThat(read(message, "").rejects()).hasSize(1);
    }

    @Test
    void limitsApplyToEachRecordAndToTheirNumber() {
        String big = "{'s':'" + "x".repeat(5000) + "'}";
        List<Frame> frames = frames("[" + "{'u':1},".repeat(1000) + big + "]", "");
        assertThat(frames)
                .hasSize(1001)
                .filteredOn(frame -> frame.problem() != null)
                .singleElement()
                .satisfies(frame -> assertThat(frame.record().bytes()).isEqualTo(ReadResult.bytes(big)));
        assertThat(frames("{}".repeat(MessageFramer.MAX_RECORDS + 1), ""))
                .extracting(frame -> frame.problem().reason())
                .containsExactly(Reason.TOO_LARGE);
    }

    @Test
    void noMessageThrowsAndNoneWithAnObjectVanishes() {
        List<String> pieces =
                List.of("{", "}", "[", "]", ",", ":", "\n", "'", "\\", "'d'", "null", "{'d':[", "{'u':1}");
        Random random = new Random(1);
        for (int i = 0; i < 20 * Integer.getInteger("seeds", 1000); i++) {
            String message = random.ints(random.nextInt(12), 0, pieces.size())
                    .mapToObj(pieces::get)
                    .collect(Collectors.joining());
            assertThat(frames(message, "").isEmpty())
                    .as(message)
                    .isEqualTo(message.matches("[,\n]*(\\[[,\n]*][,\n]*)+"));
            assertThat(frames(message, "d"))
                    .as(message)
                    .noneMatch(frame -> frame.record().line() != 42);
        }
    }

    @Test
    void lineOfAConnectionIsAMessage() {
        assertThat(ReadResult.ofLines(Dialect.ANY, "u:long", "[{'u':1},{'u':2}]", "{'u':3} {'u':4}")
                        .cleanRows())
                .containsExactly("1", "2", "3", "4");
        assertThat(ReadResult.ofLines(
                                ReadResult.items("data"), "u:long", "{'data':[{'u':1},{'u':2}]}", "{'data':[{'u':3}]}")
                        .cleanRows())
                .containsExactly("1", "2", "3");
    }

    @ParameterizedTest
    @ValueSource(strings = {"{|'data': [|{|'u': 1|}|]|}", "{'data':[|{'u':1}|]}", "{'n': 1,|'data': [{'u':1}]}"})
    void documentThatAConnectionSpreadsOverLinesNamesItemsAndTheArray(String lines) {
        ReadResult reading = ReadResult.ofLines(Dialect.ANY, "u:long", lines.split("\\|", -1));
        assertThat(reading.rejects()).isNotEmpty();
        assertThat(reading.warnings())
                .satisfiesExactly(
                        warning -> assertThat(warning).contains("peer:1 is only the start of a JSON document"),
                        warning -> assertThat(warning).contains("peer:1 starts a document", "\"items: data\""));
    }

    @Test
    void documentInOneLineOfAConnectionNamesItemsAndTheArray() {
        assertThat(ReadResult.ofLines(Dialect.ANY, "u:long", "{'data':[{'u':1}]}")
                        .warnings())
                .singleElement()
                .asString()
                .contains("is read as one record", "\"items: data\"");
    }
}
