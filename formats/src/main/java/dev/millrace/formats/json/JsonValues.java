package dev.millrace.formats.json;

import dev.millrace.schemas.Reason;
import dev.millrace.schemas.field.FieldReader;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.field.InvalidValueException;
import dev.millrace.schemas.field.Json;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;

/** Turns one JSON value into a field's. */
final class JsonValues {
    private static final int MAX_QUICK_LONG = 18;
    private static final int MAX_QUICK_DOUBLE = 30;

    private JsonValues() {}

    /** Takes an object or an array, as its text. */
    static Object structure(FieldReader reader, String json) throws InvalidValueException {
        FieldType type = reader.field().type();
        if (type != FieldType.JSON) {
            throw new InvalidValueException(
                    Reason.INVALID_VALUE, "is an object or an array, not " + type + "; use the type json, or \"from\"");
        }
        return Json.whole(json);
    }

    /** Takes the token that the parser is at. A bare NaN or Infinity is read as if it were in quotes. */
    static @Nullable Object scalar(FieldReader reader, JsonParser in) throws InvalidValueException {
        JsonToken token = in.currentToken();
        FieldType type = reader.field().type();
        if (token == JsonToken.VALUE_NULL) {
            return null;
        }
        if (type == FieldType.JSON) {
            return Json.whole(Json.copy(in));
        }
        if (!Json.isNumber(in)) {
            return reader.fromText(type == FieldType.TEXT ? Json.whole(in.getString()) : in.getString());
        }
        if (type == FieldType.LONG && token == JsonToken.VALUE_NUMBER_INT && in.getStringLength() <= MAX_QUICK_LONG) {
            return reader.inRange(in.getLongValue());
        }
        if (type == FieldType.DOUBLE && in.getStringLength() <= MAX_QUICK_DOUBLE) {
            double value = in.getDoubleValue();
            if (Double.isFinite(value) && (value != 0 || token == JsonToken.VALUE_NUMBER_INT)) {
                return reader.inRange(value);
            }
        }
        return reader.fromPlain(in.getString());
    }
}
