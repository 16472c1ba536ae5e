package dev.millrace.processor.lookup;

import dev.millrace.api.Key;
import dev.millrace.processor.enrich.Answer;
import dev.millrace.processor.enrich.CallFailure;
import dev.millrace.runtime.RetryAfter;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.field.Json;
import dev.millrace.schemas.format.JsonRecordParser;
import dev.millrace.schemas.pipeline.LookupSpec;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;

/** Reads answers from a web service's replies. One instance serves one thread. */
final class HttpReplies {
    private final LookupSpec spec;
    private final LookupSpec.Http http;
    private final List<Field> fields;
    private final JsonRecordParser parser;

    HttpReplies(LookupSpec spec, LookupSpec.Http http) {
        this.spec = spec;
        this.http = http;
        this.fields = http.batched() ? spec.matchAndFields() : spec.fields();
        this.parser = new JsonRecordParser(fields);
    }

    Map<Key, Answer> read(List<Key> keys, int status, @Nullable String retryAfter, byte[] body) {
        if (status == 204 || (status == 404 && !http.batched())) {
            return Map.of();
        }
        if (status / 100 != 2) {
            throw new CallFailure(kindOf(status), "the service answered HTTP " + status, RetryAfter.parse(retryAfter));
        }
        try (JsonParser in = Json.parser(body)) {
            boolean found = Json.seek(in, http.items());
            if (http.batched() && !(found && in.currentToken() == JsonToken.START_ARRAY)) {
                throw wrongShape("an array");
            }
            if (http.batched()) {
                return readBatch(in);
            }
            if (!found) {
                throw wrongShape("an object");
            }
            return readOne(keys.get(0), in);
        } catch (JacksonException e) {
            throw new CallFailure(CallFailure.Kind.ERROR, "the reply is " + JsonRecordParser.explain(e));
        }
    }

    private static CallFailure.Kind kindOf(int status) {
        return switch (status) {
            case 429 -> CallFailure.Kind.BUSY;
            case 503 -> CallFailure.Kind.UNAVAILABLE;
            case 408, 504 -> CallFailure.Kind.TIMEOUT;
            case 400, 410, 413, 414, 422 -> CallFailure.Kind.REFUSED;
            default -> CallFailure.Kind.ERROR;
        };
    }

    private Map<Key, Answer> readBatch(JsonParser in) {
        Results results = new Results(spec);
        for (JsonToken token = in.nextToken(); token != JsonToken.END_ARRAY; token = in.nextToken()) {
            if (token == JsonToken.START_OBJECT) {
                @Nullable Object[] values = new Object[fields.size()];
                results.add(values, parser.parseObject(in, values));
            } else if (token != JsonToken.VALUE_NULL) {
                throw wrongShape("an array of objects");
            }
        }
        return results.answers();
    }

    /** A search gives a list, whose first item is taken. An empty list or a null means that the key is missing. */
    private Map<Key, Answer> readOne(Key key, JsonParser in) {
        JsonToken token = in.currentToken() == JsonToken.START_ARRAY ? in.nextToken() : in.currentToken();
        if (token == JsonToken.VALUE_NULL || token == JsonToken.END_ARRAY) {
            return Map.of();
        }
        if (token != JsonToken.START_OBJECT) {
            throw wrongShape("an object");
        }
        @Nullable Object[] values = new Object[fields.size()];
        return Map.of(key, Answer.of(values, 0, parser.parseObject(in, values)));
    }

    private CallFailure wrongShape(String expected) {
        return new CallFailure(
                CallFailure.Kind.ERROR,
                http.items().isEmpty()
                        ? "the reply is not " + expected + "; \"items\" says where in it to look"
                        : "the reply does not have " + expected + " at " + Problem.quote(http.items()));
    }
}
