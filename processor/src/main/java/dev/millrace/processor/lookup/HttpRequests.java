package dev.millrace.processor.lookup;

import dev.millrace.api.Key;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.field.Json;
import dev.millrace.schemas.pipeline.LookupSpec;
import dev.millrace.schemas.pipeline.Template;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Puts keys into a lookup's URL and body, as text that cannot change the request's shape. */
record HttpRequests(LookupSpec spec, LookupSpec.Http http) {
    String url(List<Key> keys) {
        return http.url().fill(field -> Template.escapeForUrl(FieldType.text(part(keys.get(0), field))));
    }

    /** The JSON to post, or null for a GET. */
    @Nullable
    String body(List<Key> keys) {
        Template template = http.body();
        if (!http.batched()) {
            return template == null ? null : template.fill(field -> Json.of(part(keys.get(0), field)));
        }
        String array = Json.of(keys.stream().map(this::inBatch).toList());
        return template == null ? "{\"keys\":" + array + "}" : template.fill(unused -> array);
    }

    private Object part(Key key, String field) {
        return plain(key.values().get(Column.indexOf(spec.key(), field)));
    }

    /** Java writes a small or a large double with an exponent, which services do not expect. */
    private static Object plain(Object value) {
        return value instanceof Double real && real.toString().contains("E")
                ? BigDecimal.valueOf(real).stripTrailingZeros()
                : value;
    }

    /** A key of several fields is sent as an object, with the names that the results use. */
    private Object inBatch(Key key) {
        if (key.values().size() == 1) {
            return plain(key.value());
        }
        Map<String, Object> parts = new LinkedHashMap<>();
        spec.match().forEach(field -> parts.put(field.from(), plain(key.values().get(parts.size()))));
        return parts;
    }
}
