package dev.millrace.formats.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.schemas.Problem;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.field.FieldType;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;

class FlatJsonParserTest {
    private static final List<Field> FIELDS = Stream.of(FieldType.values())
            .map(type -> Field.of(type.toString(), type))
            .toList();

    @Provide
    Arbitrary<String> objects() {
        Arbitrary<String> names = Arbitraries.of(
                "text", "long", "double", "double", "decimal", "boolean", "timestamp", "json", "other", "Long");
        Arbitrary<String> values = Arbitraries.oneOf(
                Arbitraries.longs().map(String::valueOf),
                Arbitraries.bigDecimals()
                        .between(new BigDecimal("-1e7"), new BigDecimal("1e7"))
                        .ofScale(9)
                        .map(BigDecimal::toPlainString),
                Arbitraries.strings().withChars("0123456789.-").ofMinLength(1).ofMaxLength(5),
                Arbitraries.of(
                        "null",
                        "true",
                        "nul",
                        "-0",
                        "1e3",
                        "[1]",
                        "{}",
                        "''",
                        "'7'",
                        "'x'",
                        "'é'",
                        "'\\n'",
                        "'a",
                        "'2024-06-10T06:00:00Z'"));
        return Combinators.combine(names, Arbitraries.of(":", ":", " : "), values)
                .as((name, colon, value) -> "'" + name + "'" + colon + value)
                .list()
                .ofMaxSize(3)
                .flatMap(members -> Arbitraries.of("}", "}", "} ", ",}", "}x", "")
                        .map(end -> ("{" + String.join(",", members) + end).replace('\'', '"')));
    }

    /** The short cut gives up at a tab, so the second record takes the long way. */
    @Property(seed = "1")
    void shortCutChangesNothing(@ForAll("objects") String json) {
        assertThat(parse(json)).isEqualTo(parse("\t" + json));
    }

    @Test
    void ordinaryRecordTakesTheShortCut() {
        Object[] values = new Object[FIELDS.size()];
        FlatJsonParser flat = new FlatJsonParser(FIELDS, List.of("text", "long", "double")::indexOf);

        assertThat(flat.read(
                        "{\"text\":\"a\", \"long\": -12, \"x\":null, \"double\":52.37021}".getBytes(UTF_8), values))
                .isTrue();
        assertThat(values).startsWith("a", -12L, 52.37021);
    }

    private static List<Object> parse(String json) {
        Object[] values = new Object[FIELDS.size()];
        Problem problem = new JsonRecordParser(FIELDS).parse(json.getBytes(UTF_8), values);
        return Arrays.asList(problem, Arrays.asList(values));
    }
}
