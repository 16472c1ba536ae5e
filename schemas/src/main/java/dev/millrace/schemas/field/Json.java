package dev.millrace.schemas.field;

import java.io.InputStream;
import java.io.StringWriter;
import java.math.BigDecimal;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.ObjectWriteContext;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.StreamReadFeature;
import tools.jackson.core.StreamWriteFeature;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.core.json.JsonReadFeature;

/** JSON as Millrace reads and writes it everywhere: the same limits in, the same spelling of each type out. */
public final class Json {
    public static final int MAX_NESTING = 64;

    public static final JsonFactory FACTORY = JsonFactory.builder()
            .streamReadConstraints(
                    StreamReadConstraints.builder().maxNestingDepth(MAX_NESTING).build())
            .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
            .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
            .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
            .enable(StreamWriteFeature.WRITE_BIGDECIMAL_AS_PLAIN)
            .disable(JsonFactory.Feature.CHARSET_DETECTION)
            .build();

    private static final Pattern NESTED = Pattern.compile("\\s*+[\"\\\\]*+[{\\[]");

    private Json() {}

    public static JsonParser parser(byte[] bytes) {
        return new SeekingParser(FACTORY.createParser(ObjectReadContext.empty(), bytes));
    }

    public static JsonParser parser(InputStream bytes) {
        return new SeekingParser(FACTORY.createParser(ObjectReadContext.empty(), bytes));
    }

    /** A parser that is at the text's first token. */
    public static JsonParser start(String text) {
        JsonParser in = FACTORY.createParser(ObjectReadContext.empty(), text);
        in.nextToken();
        return in;
    }

    /**
     * Moves a parser to the value at a {@link JsonPath} in its next value, or to the whole of that for an empty path.
     * False if there is none. A parser from {@link #parser} also goes into text that holds JSON, where its locations
     * are those in that text. One from {@link #FACTORY} does not.
     */
    public static boolean seek(JsonParser in, String path) {
        boolean hasValue = in.nextToken() != null;
        if (!hasValue || path.isEmpty()) {
            return hasValue;
        }
        JsonPath steps = new JsonPath(path);
        return in instanceof SeekingParser seeking
                ? seeking.seek(steps)
                : steps.follow(in, /* intoText= */ false) != null;
    }

    /** Whether text starts as JSON does that a path could go into: an object, an array, or one of them in quotes. */
    public static boolean looksNested(String text) {
        return NESTED.matcher(text).lookingAt();
    }

    /** Whether the text is exactly one JSON value. */
    public static boolean isValid(String text) {
        try (JsonParser in = start(text)) {
            return in.currentToken() != null && in.skipChildren().nextToken() == null;
        } catch (JacksonException e) {
            return false;
        }
    }

    /** Whether the parser is at a number, and not at a bare NaN or Infinity. */
    public static boolean isNumber(JsonParser in) {
        return in.currentToken().isNumeric() && !in.isNaN();
    }

    /** The text, unless an escape has left half of a surrogate pair in it, which would be stored as a question mark. */
    public static String whole(String text) throws InvalidValueException {
        for (int i = 0; i < text.length(); i++) {
            if (Character.isSurrogate(text.charAt(i))) {
                if (!Character.isSupplementaryCodePoint(text.codePointAt(i))) {
                    throw InvalidValueException.invalid(
                            text, "has half of a character, \\u%04x".formatted((int) text.charAt(i)));
                }
                i++;
            }
        }
        return text;
    }

    /** The text that {@code writing} generates. */
    public static String write(Consumer<JsonGenerator> writing) {
        StringWriter text = new StringWriter();
        try (JsonGenerator out = FACTORY.createGenerator(ObjectWriteContext.empty(), text)) {
            writing.accept(out);
        }
        return text.toString();
    }

    /** A field's value, or a map or list of such values, as JSON. */
    public static String of(@Nullable Object value) {
        return write(out -> writeValue(out, value));
    }

    /** The value that the parser is at, with its numbers spelled as they came. A bare NaN is put in quotes. */
    public static String copy(JsonParser in) {
        return write(out -> {
            int depth = 0;
            do {
                JsonToken token = in.currentToken();
                if (isNumber(in)) {
                    out.writeNumber(in.getString());
                } else if (token.isNumeric()) {
                    out.writeString(in.getString());
                } else {
                    out.copyCurrentEvent(in);
                }
                depth += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
            } while (depth > 0 && in.nextToken() != null);
        });
    }

    /** The text without its spacing, if it is exactly one JSON value. */
    public static Optional<String> compact(String text) {
        try (JsonParser in = FACTORY.createParser(ObjectReadContext.empty(), text)) {
            if (in.nextToken() == null) {
                return Optional.empty();
            }
            String compact = copy(in);
            return in.nextToken() == null ? Optional.of(compact) : Optional.empty();
        } catch (JacksonException e) {
            return Optional.empty();
        }
    }

    /** Writes a row's values as properties of the object that is open. */
    public static void writeColumns(JsonGenerator out, List<Column> columns, @Nullable Object[] values) {
        for (int i = 0; i < columns.size(); i++) {
            out.writeName(columns.get(i).name());
            if (columns.get(i).type() == FieldType.JSON && values[i] instanceof String json) {
                out.writeRawValue(json);
            } else {
                writeValue(out, values[i]);
            }
        }
    }

    public static void writeValue(JsonGenerator out, @Nullable Object value) {
        if (value == null) {
            out.writeNull();
        } else if (value instanceof Boolean truth) {
            out.writeBoolean(truth);
        } else if (value instanceof Long whole) {
            out.writeNumber(whole);
        } else if (value instanceof BigDecimal decimal) {
            out.writeNumber(decimal);
        } else if (value instanceof Double real) {
            out.writeNumber(real);
        } else if (value instanceof Float real) {
            out.writeNumber(real);
        } else if (value instanceof Number number) {
            out.writeNumber(number.toString());
        } else if (value instanceof Map<?, ?> map) {
            out.writeStartObject();
            map.forEach((name, item) -> writeValue(out.writeName(String.valueOf(name)), item));
            out.writeEndObject();
        } else if (value instanceof Collection<?> items) {
            out.writeStartArray();
            items.forEach(item -> writeValue(out, item));
            out.writeEndArray();
        } else {
            out.writeString(value.toString());
        }
    }
}
