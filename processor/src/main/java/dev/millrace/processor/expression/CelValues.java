package dev.millrace.processor.expression;

import dev.cel.common.types.CelKind;
import dev.cel.common.types.CelType;
import dev.cel.common.types.SimpleType;
import dev.cel.common.values.CelByteString;
import dev.cel.common.values.NullValue;
import dev.millrace.schemas.Reason;
import dev.millrace.schemas.field.FieldReader;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.field.InvalidValueException;
import dev.millrace.schemas.field.Json;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.io.NumberInput;
import tools.jackson.core.json.JsonFactory;

/** Carries fields' values into CEL, and results back. */
final class CelValues {
    /** A derived value may be nested more deeply than input may. */
    private static final JsonFactory JSON = new JsonFactory();

    private static final int DIGITS_IN_ANY_DOUBLE = 15;

    private CelValues() {}

    static CelType typeOf(FieldType type) {
        return switch (type) {
            case TEXT, UUID -> SimpleType.STRING;
            case LONG -> SimpleType.INT;
            case DOUBLE, DECIMAL -> SimpleType.DOUBLE;
            case BOOLEAN -> SimpleType.BOOL;
            case TIMESTAMP, DATE -> SimpleType.TIMESTAMP;
            case JSON -> SimpleType.DYN;
        };
    }

    /** Whether an expression of this CEL type can fill a field. */
    static boolean fits(CelType result, FieldType field) {
        CelKind kind = result.kind();
        return field == FieldType.JSON
                || kind == CelKind.DYN
                || kind == CelKind.NULL_TYPE
                || kind == typeOf(field).kind()
                || (kind == CelKind.INT && typeOf(field).kind() == CelKind.DOUBLE)
                || ((kind == CelKind.LIST || kind == CelKind.MAP || kind == CelKind.STRUCT) && field == FieldType.TEXT)
                || (kind == CelKind.STRING && (field == FieldType.DATE || field == FieldType.DECIMAL));
    }

    static Object toCel(FieldType type, @Nullable Object value) {
        if (value == null) {
            return NullValue.NULL_VALUE;
        }
        return switch (type) {
            case TEXT, LONG, DOUBLE, BOOLEAN, TIMESTAMP -> value;
            case UUID -> value.toString();
            case DECIMAL -> new Decimal((BigDecimal) value);
            case DATE -> ((LocalDate) value).atStartOfDay(ZoneOffset.UTC).toInstant();
            case JSON -> fromJson((String) value);
        };
    }

    private static Object fromJson(String json) {
        try (JsonParser in = JSON.createParser(ObjectReadContext.empty(), json)) {
            in.nextToken();
            return read(in);
        }
    }

    private static Object read(JsonParser in) {
        return switch (in.currentToken()) {
            case START_OBJECT -> {
                Map<String, Object> object = new LinkedHashMap<>();
                for (String name = in.nextName(); name != null; name = in.nextName()) {
                    in.nextToken();
                    object.put(name, read(in));
                }
                yield object;
            }
            case START_ARRAY -> {
                List<Object> array = new ArrayList<>();
                while (in.nextToken() != JsonToken.END_ARRAY) {
                    array.add(read(in));
                }
                yield array;
            }
            case VALUE_NUMBER_INT ->
                in.getNumberType() == JsonParser.NumberType.BIG_INTEGER
                        ? new Decimal(in.getString())
                        : (Object) in.getLongValue();
            case VALUE_NUMBER_FLOAT -> fraction(in.getString());
            case VALUE_STRING -> in.getString();
            case VALUE_TRUE, VALUE_FALSE -> in.getBooleanValue();
            default -> NullValue.NULL_VALUE;
        };
    }

    /** A double, unless that would lose digits. */
    private static Number fraction(String spelling) {
        double real = NumberInput.parseDouble(spelling, true);
        if (spelling.length() <= DIGITS_IN_ANY_DOUBLE && Double.isFinite(real) && Math.abs(real) >= Double.MIN_NORMAL) {
            return real;
        }
        Decimal exact = new Decimal(spelling);
        return exact.fitsDouble() ? (Number) real : exact;
    }

    static @Nullable Object fromCel(FieldReader field, Object result) throws InvalidValueException {
        Object value = toJava(result);
        FieldType type = field.field().type();
        if (value instanceof Decimal decimal && type == FieldType.DECIMAL) {
            return decimal.normalized();
        }
        if (value instanceof Decimal decimal && type == FieldType.DOUBLE) {
            value = decimal.doubleValue();
        }
        if (value instanceof Double real && !Double.isFinite(real)) {
            throw new InvalidValueException(Reason.EXPRESSION_FAILED, "the result is " + real);
        }
        if (value instanceof Map || value instanceof List) {
            return type == FieldType.JSON ? Json.of(value) : field.fromText(Json.of(value));
        }
        if (value != null && type == FieldType.JSON) {
            return Json.of(value);
        }
        return type != FieldType.TIMESTAMP && type.valueClass().isInstance(value) ? value : field.fromObject(value);
    }

    private static @Nullable Object toJava(@Nullable Object value) {
        if (value instanceof Map<?, ?> map) {
            Map<Object, @Nullable Object> copy = new LinkedHashMap<>();
            map.forEach((name, item) -> copy.put(name, toJava(item)));
            return copy;
        }
        if (value instanceof List<?> list) {
            return list.stream().map(CelValues::toJava).toList();
        }
        if (value instanceof CelByteString bytes) {
            return Base64.getEncoder().encodeToString(bytes.toByteArray());
        }
        return value instanceof NullValue ? null : value;
    }
}
