package dev.millrace.database.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Reason;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.field.InvalidValueException;
import dev.millrace.schemas.field.Json;
import dev.millrace.schemas.field.TimeFormat;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Set;
import java.util.StringJoiner;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;

/** Writes fields' values in the binary forms of PostgreSQL's types, or as text for the server to cast. */
final class ValueEncoders {
    private static final long EPOCH_DAY = LocalDate.of(2000, 1, 1).toEpochDay();
    private static final long EPOCH_MICROS = TimeUnit.DAYS.toMicros(EPOCH_DAY);
    private static final int MAX_WHOLE_DIGITS = 131_072;
    private static final int MAX_PLACES = 16_383;
    private static final Set<FieldType> NUMBERS = Set.of(FieldType.LONG, FieldType.DOUBLE, FieldType.DECIMAL);

    /** Writes a value that is not null. */
    @FunctionalInterface
    interface Encoder {
        void write(Object value, CopyBuffer out) throws InvalidValueException;
    }

    private ValueEncoders() {}

    /** Whether a field can go in a column. Text may spell anything, and the server is the judge of types unknown here. */
    static boolean fits(FieldType field, String base) {
        return field == FieldType.TEXT
                || binary(field, base) != null
                || (base.equals("array")
                        ? field == FieldType.JSON
                        : Stream.of(FieldType.values()).allMatch(other -> binary(other, base) == null));
    }

    /** The binary encoder from a field's type to a {@link TableShape.Attribute#base}, if there is one. */
    static @Nullable Encoder binary(FieldType field, String base) {
        return switch (base) {
            case "text", "varchar", "bpchar", "enum" -> (value, out) -> out.putBytes(utf8(plain(value)));
            case "json" -> (value, out) -> out.putBytes(utf8(json(field, value)));
            case "jsonb" ->
                (value, out) -> {
                    byte[] text = utf8(json(field, value));
                    out.value(1 + text.length).put((byte) 1).put(text);
                };
            case "int8" ->
                only(field == FieldType.LONG, (value, out) -> out.value(8).putLong((Long) value));
            case "int4" ->
                only(
                        field == FieldType.LONG,
                        (value, out) -> out.value(4).putInt((int) within((Long) value, Integer.MAX_VALUE, "integer")));
            case "int2" ->
                only(
                        field == FieldType.LONG,
                        (value, out) ->
                                out.value(2).putShort((short) within((Long) value, Short.MAX_VALUE, "smallint")));
            case "float8" ->
                only(
                        NUMBERS.contains(field),
                        (value, out) -> out.value(8)
                                .putDouble(finite(((Number) value).doubleValue(), value, "double precision")));
            case "float4" ->
                only(
                        NUMBERS.contains(field),
                        (value, out) ->
                                out.value(4).putFloat((float) finite(((Number) value).floatValue(), value, "real")));
            case "numeric" ->
                only(
                        NUMBERS.contains(field),
                        (value, out) -> numeric(
                                value instanceof BigDecimal exact ? exact : new BigDecimal(value.toString()), out));
            case "bool" ->
                only(field == FieldType.BOOLEAN, (value, out) -> out.value(1).put((byte) ((Boolean) value ? 1 : 0)));
            case "timestamptz", "timestamp" ->
                only(
                        field == FieldType.TIMESTAMP || field == FieldType.DATE,
                        (value, out) -> out.value(8).putLong(TimeFormat.toMicros(instant(value)) - EPOCH_MICROS));
            case "date" ->
                only(
                        field == FieldType.DATE,
                        (value, out) ->
                                out.value(4).putInt(Math.toIntExact(((LocalDate) value).toEpochDay() - EPOCH_DAY)));
            case "uuid" ->
                only(
                        field == FieldType.UUID,
                        (value, out) -> out.value(16)
                                .putLong(((UUID) value).getMostSignificantBits())
                                .putLong(((UUID) value).getLeastSignificantBits()));
            default -> null;
        };
    }

    /** An encoder for COPY's text format, which any type can be read from. */
    static Encoder text(FieldType field, String base) {
        return (value, out) -> {
            String text = field == FieldType.JSON && base.equals("array")
                    ? arrayLiteral((String) value)
                    : base.equals("json") || base.equals("jsonb")
                            ? json(field, value)
                            : plain(base.startsWith("timestamp") && field == FieldType.DATE ? instant(value) : value);
            byte[] escaped = utf8(text.replace("\\", "\\\\")
                    .replace("\t", "\\t")
                    .replace("\n", "\\n")
                    .replace("\r", "\\r"));
            out.room(escaped.length).put(escaped);
        };
    }

    private static @Nullable Encoder only(boolean applies, Encoder encoder) {
        return applies ? encoder : null;
    }

    private static String plain(Object value) {
        return value instanceof BigDecimal decimal ? decimal.toPlainString() : value.toString();
    }

    private static String json(FieldType field, Object value) {
        return field == FieldType.JSON || field == FieldType.TEXT ? (String) value : Json.of(value);
    }

    private static Instant instant(Object value) {
        return value instanceof LocalDate date
                ? date.atStartOfDay(ZoneOffset.UTC).toInstant()
                : (Instant) value;
    }

    private static byte[] utf8(String text) throws InvalidValueException {
        if (text.indexOf(0) >= 0) {
            throw new InvalidValueException(
                    Reason.REFUSED_BY_DATABASE, "PostgreSQL cannot store the character \\u0000");
        }
        return text.getBytes(UTF_8);
    }

    private static long within(long value, long max, String type) throws InvalidValueException {
        if (value > max || value < -max - 1) {
            throw outOfRange(value, type);
        }
        return value;
    }

    private static double finite(double converted, Object value, String type) throws InvalidValueException {
        if (Double.isInfinite(converted)) {
            throw outOfRange(value, type);
        }
        return converted;
    }

    private static InvalidValueException outOfRange(Object value, String type) {
        return new InvalidValueException(Reason.REFUSED_BY_DATABASE, value + " is out of range for the type " + type);
    }

    /** A count of digits in base 10,000, the weight of the first, the sign, the decimal places, and then the digits. */
    private static void numeric(BigDecimal value, CopyBuffer out) throws InvalidValueException {
        if (value.scale() > MAX_PLACES || (long) value.precision() - value.scale() > MAX_WHOLE_DIGITS) {
            throw outOfRange(Problem.quote(value.toString()), "numeric");
        }
        int places = Math.max(0, value.scale());
        int fractionDigits = (places + 3) / 4;
        String decimal =
                value.abs().movePointRight(4 * fractionDigits).toBigInteger().toString();
        int digits = (decimal.length() + 3) / 4;
        ByteBuffer bytes = out.value(8 + 2 * digits)
                .putShort((short) digits)
                .putShort((short) (digits - fractionDigits - 1))
                .putShort((short) (value.signum() < 0 ? 0x4000 : 0))
                .putShort((short) places);
        for (int end = decimal.length() - 4 * (digits - 1); end <= decimal.length(); end += 4) {
            bytes.putShort((short) Integer.parseInt(decimal, Math.max(0, end - 4), end, 10));
        }
    }

    /** Turns {@code ["a", null]} into <code>{"a",NULL}</code>. A JSON string is taken to be such a literal already. */
    private static String arrayLiteral(String json) {
        try (JsonParser in = Json.parser(json.getBytes(UTF_8))) {
            return in.nextToken() == JsonToken.VALUE_STRING ? in.getString() : element(in);
        }
    }

    private static String element(JsonParser in) {
        if (in.currentToken() == JsonToken.START_ARRAY) {
            StringJoiner elements = new StringJoiner(",", "{", "}");
            while (in.nextToken() != JsonToken.END_ARRAY) {
                elements.add(element(in));
            }
            return elements.toString();
        }
        return in.currentToken() == JsonToken.VALUE_NULL
                ? "NULL"
                : PostgresTypes.arrayElement(in.currentToken().isStructStart() ? Json.copy(in) : in.getString());
    }
}
