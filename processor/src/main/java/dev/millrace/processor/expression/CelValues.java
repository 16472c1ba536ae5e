package dev.millrace.processor.expression;

import static java.util.Objects.requireNonNullElse;

import dev.cel.common.types.CelKind;
import dev.cel.common.types.CelType;
import dev.cel.common.types.SimpleType;
import dev.cel.common.values.NullValue;
import dev.millrace.schemas.Reason;
import dev.millrace.schemas.field.BadValue;
import dev.millrace.schemas.field.FieldReader;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.field.Json;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.json.JsonMapper;

/** Carries fields' values into CEL, and results back. */
final class CelValues {
    private static final JsonMapper JSON = JsonMapper.builder()
            .enable(DeserializationFeature.USE_LONG_FOR_INTS)
            .build();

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
                || (kind == CelKind.STRING && (field == FieldType.DATE || field == FieldType.DECIMAL));
    }

    static Object toCel(FieldType type, @Nullable Object value) {
        if (value == null) {
            return NullValue.NULL_VALUE;
        }
        return switch (type) {
            case TEXT, LONG, DOUBLE, BOOLEAN, TIMESTAMP -> value;
            case UUID -> value.toString();
            case DECIMAL -> ((BigDecimal) value).doubleValue();
            case DATE -> ((LocalDate) value).atStartOfDay(ZoneOffset.UTC).toInstant();
            case JSON -> withCelNulls(JSON.readValue((String) value, Object.class));
        };
    }

    private static Object withCelNulls(@Nullable Object json) {
        if (json instanceof Map<?, ?> object) {
            Map<Object, Object> copy = new LinkedHashMap<>();
            object.forEach((name, value) -> copy.put(name, withCelNulls(value)));
            return copy;
        }
        if (json instanceof List<?> array) {
            return array.stream().map(CelValues::withCelNulls).toList();
        }
        return requireNonNullElse(json, NullValue.NULL_VALUE);
    }

    static @Nullable Object fromCel(FieldReader field, Object result) throws BadValue {
        Object value = withJavaNulls(result);
        FieldType type = field.field().type();
        if (value instanceof Double real && !Double.isFinite(real)) {
            throw new BadValue(Reason.EXPRESSION_FAILED, "the result is " + real);
        }
        if (value != null && type == FieldType.JSON) {
            return Json.of(value);
        }
        return type != FieldType.TIMESTAMP && type.valueClass().isInstance(value) ? value : field.fromObject(value);
    }

    private static @Nullable Object withJavaNulls(@Nullable Object value) {
        if (value instanceof Map<?, ?> map) {
            Map<Object, @Nullable Object> copy = new LinkedHashMap<>();
            map.forEach((name, item) -> copy.put(name, withJavaNulls(item)));
            return copy;
        }
        if (value instanceof List<?> list) {
            return list.stream().map(CelValues::withJavaNulls).toList();
        }
        return value instanceof NullValue ? null : value;
    }
}
