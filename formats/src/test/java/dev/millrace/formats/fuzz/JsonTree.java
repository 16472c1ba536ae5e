package dev.millrace.formats.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.formats.NameMatching;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.field.FieldReader;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.field.InvalidValueException;
import dev.millrace.schemas.field.Json;
import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Stream;
import tools.jackson.core.JacksonException;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.core.json.JsonReadFeature;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.MissingNode;

/** What a field should hold, going by Jackson's tree of the record. */
final class JsonTree {
    private static final JsonMapper MAPPER = JsonMapper.builder(JsonFactory.builder()
                    .streamReadConstraints(StreamReadConstraints.builder()
                            .maxNestingDepth(Json.MAX_NESTING)
                            .build())
                    .disable(JsonFactory.Feature.CHARSET_DETECTION)
                    .build())
            .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
            .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS, DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
            .build();

    /** The results that are no value. */
    enum Outcome {
        NULL,
        REJECTED
    }

    private JsonTree() {}

    /** A missing node for what is not one JSON value. */
    static JsonNode read(byte[] json) {
        try {
            return MAPPER.readTree(json);
        } catch (JacksonException e) {
            return MissingNode.getInstance();
        }
    }

    private static JsonNode read(String json) {
        try {
            return MAPPER.readTree(json);
        } catch (JacksonException e) {
            return MissingNode.getInstance();
        }
    }

    /** The node on a path. Null if a name on the way is like a step or a run of steps, where a tree has no say. */
    static JsonNode at(JsonNode root, String path) {
        List<String> steps = Stream.of(path.split("\\.(?![^\"]*\"$)"))
                .map(step -> step.replace("\"", ""))
                .toList();
        JsonNode node = root;
        for (int i = 0; i < steps.size(); i++) {
            while (node.isString() && Json.looksNested(node.stringValue())) {
                node = read(node.stringValue());
            }
            String step = steps.get(i);
            String rest = NameMatching.simplify(String.join("", steps.subList(i, steps.size())));
            if (node.propertyNames().stream()
                    .anyMatch(name -> !name.equals(step) && rest.startsWith(NameMatching.simplify(name)))) {
                return null;
            }
            node = node.isArray() && step.matches("\\d") ? node.path(Integer.parseInt(step)) : node.path(step);
        }
        return node;
    }

    /** The field's value in the form of {@link #comparable}, or an {@link Outcome}. */
    static Object value(JsonNode node, Field field) {
        if (node.isMissingNode() || node.isNull()) {
            return Outcome.NULL;
        }
        if (field.type() == FieldType.JSON) {
            return isWhole(node.toString()) ? canonical(node) : Outcome.REJECTED;
        }
        if (node.isContainer()) {
            return Outcome.REJECTED;
        }
        return isNumber(node) ? number(node.decimalValue(), field) : text(node, field);
    }

    private static Object number(BigDecimal number, Field field) {
        double real = number.doubleValue();
        return switch (field.type()) {
            case DOUBLE -> Double.isFinite(real) && (real != 0 || number.signum() == 0) ? real + 0.0 : Outcome.REJECTED;
            case LONG -> whole(number);
            case DECIMAL -> Math.abs(number.scale()) <= 1000 ? number : Outcome.REJECTED;
            default -> number.stripTrailingZeros();
        };
    }

    private static Object whole(BigDecimal number) {
        try {
            return Math.abs(number.scale()) <= 1000 ? number.longValueExact() : Outcome.REJECTED;
        } catch (ArithmeticException e) {
            return Outcome.REJECTED;
        }
    }

    /** How text becomes a number is left to {@link NumbersFuzzTest}. */
    private static Object text(JsonNode node, Field field) {
        try {
            Object value = new FieldReader(field).fromText(node.asString());
            if (value == null) {
                return Outcome.NULL;
            }
            return isWhole(value.toString()) ? comparable(value, node, field) : Outcome.REJECTED;
        } catch (InvalidValueException e) {
            return Outcome.REJECTED;
        }
    }

    /** A field's value without what a tree does not keep: the spelling of numbers, and the sign of zero. */
    static Object comparable(Object value, JsonNode node, Field field) {
        if (value instanceof Double real) {
            return real + 0.0;
        }
        if (value instanceof String text && field.type() == FieldType.JSON) {
            return canonical(read(text));
        }
        if (value instanceof String text && node.isNumber()) {
            return isNumber(node) ? new BigDecimal(text).stripTrailingZeros() : oneInfinity(text);
        }
        return value;
    }

    /** A bare NaN or Infinity is the same as one in quotes. */
    private static String canonical(JsonNode node) {
        return oneInfinity(node.toString());
    }

    private static String oneInfinity(String text) {
        return text.replaceAll("\\+?(Infinity|INF)", "Infinity");
    }

    private static boolean isNumber(JsonNode node) {
        return node.isNumber() && !node.isDouble();
    }

    private static boolean isWhole(String text) {
        return UTF_8.newEncoder().canEncode(text);
    }
}
