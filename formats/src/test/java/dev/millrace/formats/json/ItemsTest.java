package dev.millrace.formats.json;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.formats.Dialect;
import dev.millrace.formats.ParsedInput;
import dev.millrace.formats.ReadResult;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** JSON documents whose records are in an array, with {@code items} and without. */
class ItemsTest {
    private static ReadResult withItems(String json) {
        return ReadResult.of(json, ReadResult.items("data"), "u:long");
    }

    private static ReadResult withoutItems(String json, String fields) {
        return ReadResult.of(json, Dialect.ANY, fields);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'data':[{'u':1},{'u':2}]}\n{'data':[{'u':3}]}\n",
                "{'data':[{'u':1},{'u':2}]} {'data':[]}{'data':null}\u001E{'data':[{'u':3}]}",
                "\uFEFF{'a':{'data':[{'u':9}]},'data':[{'u':1}],'b':'\\']}'}\r\n\uFEFF{'d\\u0061ta':[{'u':2},{'u':3}]}",
                "{\n  'data': [\n    {\n      'u': 1\n    }\n  ],\n  'n': [1]\n}\n{\n  'data': [{'u': 2}, {'u': 3}]\n}",
                "{'data':[{'u':1}]}\n{'data':[\n{'u':2,'data':[]},\n{'u':3,'v':\n{'w':1}}\n]}",
                "[{'data':[{'u':1},{'u':2}]},\n{'data':[{'u':3}]}]"
            })
    void everyDocumentIsReadHoweverItsBytesArrive(String json) {
        assertThat(withItems(json).cleanRows()).containsExactly("1", "2", "3");
        assertThat(ReadResult.of(
                                new ReadResult.Trickle(ReadResult.bytes(json)),
                                ReadResult.items("data"),
                                ParsedInput.fields("u:long"))
                        .cleanRows())
                .containsExactly("1", "2", "3");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            a.1.b    | {'a':[{'b':[{'u':9}]},{'b':[{'u':1}]}]}
            1        | [{'page':1},[{'u':1}]]
            x.y.rows | {'x':{'z':1},'x.y':{'rows':[{'u':1}]}}
            """)
    void pathMayHaveIndexesAndNamesWithDots(String path, String json) {
        assertThat(ReadResult.of(json + "\n" + json, ReadResult.items(path), "u:long")
                        .cleanRows())
                .containsExactly("1", "1");
    }

    @Test
    void documentWithoutTheArrayIsARejectAmongOthersThatHaveIt() {
        ReadResult reading =
                withItems("{'ping':1}\n{'data':[{'u':1}]}\n{'data':{'u':9}}\nnonsense\n{'data':[{'u':2}]}");
        assertThat(reading.rows()).containsExactly("1", "2");
        assertThat(reading.rejects())
                .containsExactly(
                        "1: the document has no array at \"data\" (items)",
                        "3: the document has no array at \"data\" (items)",
                        "4: this is not a JSON document with an array at \"data\" (items)");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "{'u':1}\n{'u':2}\n", "[{'u':1}]", "<html>\n{'data':[]}", "{'da"})
    void streamWithoutTheArrayIsOneError(String json) {
        assertThatThrownBy(() -> withItems(json)).hasMessageContaining("array at \"data\" (items)");
    }

    @Test
    void documentThatIsCutAnywhereIsOneRejectAndSparesTheNext() {
        String document = "{'m':{'n':[1]},'data':[{'u':5},{'u':6,'v':{'w':'x'}}],'z':{'y':1}}";
        for (int length = 1; length < document.length(); length++) {
            String cut = document.substring(0, length);
            ReadResult reading = withItems("{'data':[{'u':1}]}\n" + cut + "\n{'data':[{'u':2}]}\n{'data':[{'u':3}]}\n");
            assertThat(String.join("", reading.rows())).as(cut).matches("1(56?)?23");
            assertThat(reading.rejects()).as(cut).singleElement().asString().startsWith("2: not valid JSON");
        }
    }

    @Test
    void streamThatEndsBetweenItemsIsWarnedOf() {
        assertThat(withItems("{'data':[{'u':1},").warnings())
                .containsExactly("in ends in the middle of a document, so records may be missing");
        assertThat(withoutItems("[{'u':1},{'u':2}", "u:long").warnings())
                .containsExactly("in ends before its array does, so records may be missing");
    }

    @Test
    void onlyARecordIsHeldToTheLimit() {
        String big = "'" + "x".repeat(9000) + "'";
        byte[] json =
                ReadResult.bytes("{'a':%s,'data':[{'u':1},{'v':%1$s,'w':[{},{}]},{'u':2}],'z':%1$s}".formatted(big));
        ReadResult reading =
                ReadResult.of(new ReadResult.Trickle(json), ReadResult.items("data"), ParsedInput.fields("u:long"));
        assertThat(reading.rows()).containsExactly("1", "2");
        assertThat(reading.rejects()).singleElement().asString().startsWith("1: the record is 8.8 KB");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'r':{'data':[{'u':1},\n{'u':2},\n{'u':3}]}}",
                "{'tags':[{'k':1}],'r':{'data':[\n{'u':1},\n{'u':2}\n]}}\n",
                "{\n  'r': {\n    'data': [\n      {'u': 1}\n    ]\n  }\n}"
            })
    void documentSpreadOverLinesIsAnErrorThatNamesItemsAndTheArray(String json) {
        assertThatThrownBy(() -> withoutItems(json, "u:long")).hasMessageContaining("\"items: r.data\"");
    }

    @Test
    void documentOverTheLimitIsTheSameError() {
        assertThatThrownBy(() -> withoutItems("{'data':[\n" + "{'u':1},\n".repeat(1000) + "{'u':1}]}", "u:long"))
                .hasMessageContaining("\"items: data\"");
    }

    @Test
    void documentThatCouldBeTheRecordIsWarnedOfOnce() {
        assertThat(withoutItems("{'data':[{'u':1}]}\n{'data':[{'u':2}]}", "u:long")
                        .warnings())
                .singleElement()
                .asString()
                .contains("in:1", "\"items: data\"");
        assertThat(withoutItems("{'id':7,'data':[\n{'id':1,'u':1}]}", "id:long u:long")
                        .warnings())
                .hasSize(1);
        assertThat(ReadResult.ofLines(Dialect.ANY, "u:long", "{'data':[{'u':1},", "{'u':2}]}")
                        .warnings())
                .singleElement()
                .asString()
                .contains("\"items: data\"");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'u':1,'tags':[\n{'u':8},\n{'u':9}]}\n{'u':2,'at':\n{'u':9}}",
                "[{'u':1},\n{'u':2,'at':\n{'u':9}}]"
            })
    void recordSpreadOverLinesIsReadWhole(String json) {
        assertThat(withoutItems(json, "u:long").cleanRows()).containsExactly("1", "2");
    }

    @Test
    void documentAmongJsonLinesIsRejectedInTheSamePiecesThatPositionsCount() {
        ReadResult reading = withoutItems("{'u':1}\n{'data':[\n{'u':8},\n{'u':9}\n]}\n{'u':2}\n", "u:long");
        assertThat(reading.rows()).containsExactly("1", "2");
        assertThat(reading.rejects())
                .hasSize(4)
                .allSatisfy(reject -> assertThat(reject).contains("lines 2 to 5", "\"items: data\""));
    }

    @Test
    void firstLineThatIsCutWhereAValueCouldFollowCostsOnlyItself() {
        ReadResult reading = withoutItems("{'u':0,'at':\n{'u':1}\n{'u':2}\n", "u:long");
        assertThat(reading.rows()).containsExactly("1", "2");
        assertThat(reading.rejects()).hasSize(1);
    }
}
