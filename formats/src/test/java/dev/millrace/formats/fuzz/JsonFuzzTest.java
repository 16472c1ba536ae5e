package dev.millrace.formats.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.formats.Format;
import dev.millrace.formats.Frame;
import dev.millrace.formats.RecordParser;
import dev.millrace.formats.RecordParsers;
import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Reason;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.field.Json;
import dev.millrace.schemas.record.Layout;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import tools.jackson.core.JsonParser;
import tools.jackson.databind.JsonNode;

/** The framer, the short cut and the streaming parser all agree with Jackson's tree. */
class JsonFuzzTest extends FuzzTarget {
    private static final List<Field> FIELDS =
            fields("t:TEXT n:LONG d:DOUBLE x:DECIMAL j:JSON j.t:TEXT o.n:LONG o.a.1:DOUBLE o.\"p.q\":TEXT");
    private static final byte[] EARLIER = "{\"n\":9,\"other\":9,\"t\":\"earlier\"}".getBytes(UTF_8);

    /** Valid JSON, but a tree cannot hold it. */
    private static final Pattern VAST_EXPONENT = Pattern.compile("[eE][+-]?\\d{9}");

    /** A json field keeps repeated members, so it is rejected for half a character in one that a tree drops. */
    private static final Pattern SURROGATE = Pattern.compile("\\\\u[dD][89a-fA-F]");

    private final RecordParser parser = RecordParsers.parserOf(Layout.JSON, FIELDS);

    @Override
    List<String> seeds() {
        return List.of(
                "{\"t\":\"a\",\"n\":-12,\"d\":52.37021,\"other\":null}",
                "{\"t\": 1.50, \"n\": \"7\", \"d\": true, \"n\": 9223372036854775807}",
                "{\"x\":1.10,\"d\":-0.0e-400,\"n\":1e3,\"t\":\"é\\ud83d\\ude00\\n\\\"\",\"u\":NaN}",
                "{\"j\":{\"t\":false,\"k\":[1,{},-Infinity]},\"o\":{\"n\":1,\"a\":[0,2.5],\"p.q\":\"z\"}}",
                "{\"o\":\"{\\\"n\\\":1,\\\"a\\\":\\\"[1,2]\\\"}\",\"j\":\"{\\\"t\\\":1}\"}",
                "{\"N\":1,\"o.n\":2,\"o\":{\"a\":{\"1\":3}},\"o\":null}",
                "[{\"n\":1},\r\n {\"t\":\"}]\\\\\"},{\n\"o\":{\"a\":[[]]}\n}]",
                "{\"n\":0e-5000,\"x\":1e400,\"t\":-INF,\"d\":+INF,\"j\":[-0,1.0,1e400,\"\\u0000\"]}",
                "{\"j\":{\"a\":\"\\ud83d\",\"a\":1},\"t\":-0,\"x\":-0.0}",
                "{\"j\":{\"\\ud83d\":1},\"o\":\"{\\\"p.q\\\":\\\"\\ude00\\\"}\"}",
                "{\"n\":1}\n{\"n\":2,\n{\"n\":3}{\"n\":4}\n");
    }

    @Override
    void check(byte[] input) throws IOException {
        assertThat(parser.parse(EARLIER, new Object[FIELDS.size()])).isNull();
        Object[] values = new Object[FIELDS.size()];
        Problem problem = parser.parse(input, values);
        List<Frame> framed = framed(input);

        String text = new String(input, UTF_8);
        if (!Arrays.equals(text.getBytes(UTF_8), input)
                || VAST_EXPONENT.matcher(text).find()) {
            return;
        }
        JsonNode tree = JsonTree.read(input);
        if (tree.isObject()) {
            valuesAgree(tree, text, values, problem);
            seekFindsWhatTheTreeHas(tree, input);
        } else {
            assertThat(problem).extracting(Problem::reason).isEqualTo(Reason.MALFORMED);
        }
        List<JsonNode> records = tree.isArray() ? tree.valueStream().toList() : List.of(tree);
        if (records.stream().allMatch(JsonNode::isObject)) {
            assertThat(framed)
                    .map(frame -> JsonTree.read(frame.record().bytes()))
                    .isEqualTo(records);
        }
    }

    /** Null if the stream is refused as a whole. */
    private static List<Frame> framed(byte[] input) throws IOException {
        try {
            return ParsedRecord.isGzip(input)
                    ? null
                    : ParsedRecord.frames(input, Format.JSON, FIELDS, ByteSize.kilobytes(64));
        } catch (MillraceException refused) {
            return null;
        }
    }

    private static void valuesAgree(JsonNode tree, String text, Object[] values, Problem problem) {
        boolean allJudged = true;
        boolean rejected = false;
        for (int i = 0; i < values.length; i++) {
            Field field = FIELDS.get(i);
            JsonNode node = JsonTree.at(tree, field.from());
            boolean mayHideHalf = field.type() == FieldType.JSON
                    && values[i] == null
                    && SURROGATE.matcher(text).find();
            if (node == null || mayHideHalf) {
                allJudged = false;
            } else {
                Object expected = JsonTree.value(node, field);
                rejected |= expected.equals(JsonTree.Outcome.REJECTED);
                assertThat(JsonTree.comparable(values[i], node, field))
                        .as(field.name())
                        .isEqualTo(expected instanceof JsonTree.Outcome ? null : expected);
            }
        }
        if (allJudged || rejected) {
            assertThat(problem != null).as("rejected, with %s", problem).isEqualTo(rejected);
        }
    }

    /** It may find more, since of a repeated member it tries each and a tree keeps the last. */
    private static void seekFindsWhatTheTreeHas(JsonNode tree, byte[] input) {
        JsonNode node = JsonTree.at(tree, "o.a.1");
        try (JsonParser in = Json.parser(input)) {
            boolean found = Json.seek(in, "o.a.1");
            if (node != null && !node.isMissingNode()) {
                assertThat(found).isTrue();
            }
        }
    }
}
