package dev.millrace.formats.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.formats.Dialect;
import dev.millrace.formats.Format;
import dev.millrace.formats.ParsedInput;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JsonTest {
    private static ParsedInput parse(String json) {
        return ParsedInput.of(json.replace('\'', '"'), Format.JSON, "id:text at.x:double");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'id':'007','at':{'x':1.5}}\n\n{'id':'}{'}\r\n",
                "\uFEFF[{'id':'007','at':{'x':'1.5'}},{'id':'}{','at':null}]",
                "[\n  {\n    'ID': '007',\n    'at':\n    {\n      'x': 15e-1\n    }\n  },\n  {\n    'id': '}{'\n  }\n]\n"
            })
    void linesAndArraysGiveTheSameRows(String json) {
        assertThat(parse(json).texts()).containsExactly("007|1.5", "}{|null");
    }

    @Test
    void damagedRecordCostsOnlyItself() {
        ParsedInput parsed = parse("{'id':'a'}\n{'id':'cut\nnonsense\n{'id':'b'}\n{'id':" + "[".repeat(100)
                + "]".repeat(100) + "}\n{'id':'" + "x".repeat(9000) + "'}\n{'id':'c'}");
        assertThat(parsed.texts()).containsExactly("a|null", "b|null", "c|null");
        assertThat(parsed.rejects())
                .satisfiesExactly(
                        reject -> assertThat(reject).startsWith("2: not valid JSON"),
                        reject -> assertThat(reject).startsWith("5: ").contains("nesting depth", "64"),
                        reject -> assertThat(reject).startsWith("6: the record is 8.8 KB"));
    }

    @Test
    void itemsPathFindsTheArrayInADocument() {
        Dialect items = new Dialect(null, "data.reports", null, List.of(), null);
        String document =
                "{\"reports\":[{\"id\":0}],\"data\":{\"reports\":[\n{\"id\":1},{\"id\":2}],\"more\":[{\"id\":3}]}}";
        assertThat(ParsedInput.of(document.getBytes(UTF_8), items, ParsedInput.fields("id:long"))
                        .texts())
                .containsExactly("1", "2");
        assertThatThrownBy(() -> ParsedInput.of("{}".getBytes(UTF_8), items, ParsedInput.fields("id:long")))
                .hasMessageContaining("has no array at \"data.reports\"");
    }

    @Test
    void formParametersAreDecoded() {
        ParsedInput parsed =
                ParsedInput.of("id=a%26b+c&lat=1.5&id=2\nid=%zz", Format.FORM, "id:text lat:double speed:double");
        assertThat(parsed.texts()).containsExactly("a&b c|1.5|null");
        assertThat(parsed.rejects()).hasSize(1);
    }
}
