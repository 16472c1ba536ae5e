package dev.millrace.processor.lookup;

import dev.millrace.api.Key;
import dev.millrace.formats.json.JsonRecordParser;
import dev.millrace.processor.enrich.CallFailure;
import dev.millrace.processor.enrich.KeySpellings;
import dev.millrace.processor.enrich.LookupAnswer;
import dev.millrace.processor.enrich.LookupKeys;
import dev.millrace.runtime.RetryAfter;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.field.Json;
import dev.millrace.schemas.pipeline.LookupSpec;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;

/** Reads answers from a web service's replies. One instance serves one thread. */
final class HttpReplies {
    private final LookupSpec spec;
    private final LookupSpec.Http http;
    private final int keyParts;
    private final JsonRecordParser fields;
    private final JsonRecordParser key;
    private final JsonRecordParser keyAndFields;

    HttpReplies(LookupSpec spec, LookupSpec.Http http) {
        this.spec = spec;
        this.http = http;
        this.keyParts = spec.match().size();
        this.fields = new JsonRecordParser(spec.fields());
        this.key = new JsonRecordParser(spec.match());
        this.keyAndFields = new JsonRecordParser(spec.matchAndFields());
    }

    Map<Key, LookupAnswer> read(List<Key> keys, HttpReply reply) {
        int status = reply.status();
        if (status == 204) {
            return Map.of();
        }
        if (status == 404 && !http.batched()) {
            return Map.of(keys.get(0), new LookupAnswer.Missing(reply.describe(http.secrets())));
        }
        if (status / 100 != 2) {
            throw new CallFailure(kindOf(status), reply.describe(http.secrets()), RetryAfter.parse(reply.retryAfter()));
        }
        try (JsonParser in = Json.parser(reply.body())) {
            JsonToken token = Json.seek(in, http.items()) ? in.currentToken() : null;
            if (token != null && !http.batched()) {
                return Map.of(keys.get(0), readOne(in, reply));
            } else if (token == JsonToken.START_ARRAY) {
                return readList(in, reply);
            } else if (token == JsonToken.START_OBJECT) {
                return readByKey(keys, in, reply);
            }
            throw wrongShape(http.batched() ? "an array" : "an object", reply);
        } catch (JacksonException e) {
            // Jackson's own message would quote part of a word, which may be part of a secret.
            throw new CallFailure(
                    CallFailure.Kind.ERROR,
                    "the reply is not valid JSON, or is nested more than %d deep%s"
                            .formatted(Json.MAX_NESTING, reply.bodyAfterColon(http.secrets())));
        }
    }

    private static CallFailure.Kind kindOf(int status) {
        return switch (status) {
            case 429 -> CallFailure.Kind.BUSY;
            case 503 -> CallFailure.Kind.UNAVAILABLE;
            case 408, 504 -> CallFailure.Kind.TIMEOUT;
            case 400, 410, 413, 414, 422 -> CallFailure.Kind.REFUSED;
            default -> status == 502 || status / 10 == 52 ? CallFailure.Kind.BAD_GATEWAY : CallFailure.Kind.ERROR;
        };
    }

    /** A search gives a list, whose first item is taken. A null, or an empty list or object, is a missing key. */
    private LookupAnswer readOne(JsonParser in, HttpReply reply) {
        JsonToken token = in.currentToken() == JsonToken.START_ARRAY ? in.nextToken() : in.currentToken();
        if (token == JsonToken.VALUE_NULL || token == JsonToken.END_ARRAY) {
            return LookupAnswer.MISSING;
        }
        if (token != JsonToken.START_OBJECT) {
            throw wrongShape("an object", reply);
        }
        LookupAnswer answer = readFields(in, reply);
        boolean blank = answer instanceof LookupAnswer.Found found ? isBlank(found.values(), 0) : true;
        return blank && isEmptyObject(reply) ? LookupAnswer.MISSING : answer;
    }

    private boolean isEmptyObject(HttpReply reply) {
        try (JsonParser in = Json.parser(reply.body())) {
            Json.seek(in, http.items());
            if (in.currentToken() == JsonToken.START_ARRAY) {
                in.nextToken();
            }
            return in.nextToken() == JsonToken.END_OBJECT;
        }
    }

    /** An array of objects that each hold their key. */
    private Map<Key, LookupAnswer> readList(JsonParser in, HttpReply reply) {
        CallResults results = new CallResults(spec);
        boolean anyBlank = false;
        while (toNextObject(in, reply)) {
            @Nullable Object[] values = new Object[keyParts + spec.fields().size()];
            results.add(values, hidden(keyAndFields.parseObject(in, values)));
            anyBlank |= isBlank(values, keyParts);
        }
        return anyBlank ? readListApart(reply) : results.answers();
    }

    /** Reads each object's key and its fields separately, to tell fields that are null from those that are not there. */
    private Map<Key, LookupAnswer> readListApart(HttpReply reply) {
        Map<Key, LookupAnswer> answers = new HashMap<>();
        try (JsonParser in = Json.parser(reply.body())) {
            Json.seek(in, http.items());
            while (toNextObject(in, reply)) {
                String item = Json.copy(in);
                answers.putIfAbsent(Objects.requireNonNull(keyIn(item)), fieldsIn(item, reply));
            }
        }
        return answers;
    }

    private boolean toNextObject(JsonParser in, HttpReply reply) {
        JsonToken token = in.nextToken();
        while (token == JsonToken.VALUE_NULL) {
            token = in.nextToken();
        }
        if (token != JsonToken.START_OBJECT && token != JsonToken.END_ARRAY) {
            throw wrongShape("an array of objects", reply);
        }
        return token == JsonToken.START_OBJECT;
    }

    /**
     * An object whose members are named for their keys, or else hold them. Others are passed over, but an object with
     * nothing else is an error: it is more likely a complaint, or an envelope, than word that no key exists.
     */
    private Map<Key, LookupAnswer> readByKey(List<Key> keys, JsonParser in, HttpReply reply) {
        Set<Key> asked = new HashSet<>(keys);
        Map<Key, LookupAnswer> answers = new HashMap<>();
        Map<Key, String> otherNames = new HashMap<>();
        boolean empty = true;
        for (String name = in.nextName(); name != null; name = in.nextName()) {
            empty = false;
            in.nextToken();
            Key named = LookupKeys.parse(spec, List.of(name));
            String value = Json.copy(in);
            if (named != null && asked.contains(named)) {
                answers.putIfAbsent(named, memberOf(value, reply));
                continue;
            }
            Key held = value.startsWith("{") ? keyIn(value) : null;
            if (held != null && asked.contains(held)) {
                answers.putIfAbsent(held, fieldsIn(value, reply));
            } else if (named != null) {
                otherNames.put(named, value);
            }
        }
        if (!otherNames.isEmpty()) {
            Set<List<String>> looks = keys.stream().map(KeySpellings::loose).collect(Collectors.toSet());
            otherNames.keySet().removeIf(other -> !looks.contains(KeySpellings.loose(other)));
            otherNames.forEach((respelled, value) -> answers.put(respelled, memberOf(value, reply)));
        }
        if (answers.isEmpty() && !empty) {
            throw wrongShape("an array, or an object with a member for each key", reply);
        }
        return answers;
    }

    /** A key's own member, which is read as the reply for that key alone would be. */
    private LookupAnswer memberOf(String value, HttpReply reply) {
        if (value.equals("null") || value.equals("[]") || value.equals("{}")) {
            return LookupAnswer.MISSING;
        }
        if (!value.startsWith("{") && !value.startsWith("[{")) {
            return new LookupAnswer.Failed("its result is not an object: "
                    + Problem.quote(http.secrets().hide(value)));
        }
        return fieldsIn(value, reply);
    }

    private @Nullable Key keyIn(String object) {
        try (JsonParser in = Json.start(object)) {
            @Nullable Object[] values = new Object[keyParts];
            return key.parseObject(in, values) == null ? LookupKeys.leading(values, keyParts) : null;
        }
    }

    private LookupAnswer fieldsIn(String objectOrList, HttpReply reply) {
        try (JsonParser in = Json.start(objectOrList)) {
            if (in.currentToken() == JsonToken.START_ARRAY) {
                in.nextToken();
            }
            return readFields(in, reply);
        }
    }

    private LookupAnswer readFields(JsonParser in, HttpReply reply) {
        @Nullable Object[] values = new Object[spec.fields().size()];
        Problem problem = fields.parseObject(in, values);
        if (!fields.foundNoField()) {
            return LookupAnswer.of(values, 0, hidden(problem));
        }
        // A batch's body is left out, since it holds other keys' results.
        return CallResults.unrecognized(
                fields.memberNames(), http.secrets(), http.batched() ? "" : reply.bodyAfterColon(http.secrets()));
    }

    /** Whether the fields have only what they would have if the result had none of them. */
    private boolean isBlank(@Nullable Object[] values, int skip) {
        List<Field> wanted = spec.fields();
        for (int i = 0; i < wanted.size(); i++) {
            if (!Objects.equals(values[skip + i], wanted.get(i).defaultValue())) {
                return false;
            }
        }
        return true;
    }

    private @Nullable Problem hidden(@Nullable Problem problem) {
        return CallResults.hide(problem, http.secrets());
    }

    private CallFailure wrongShape(String expected, HttpReply reply) {
        String complaint = http.items().isEmpty()
                ? "the reply is not " + expected + "; \"items\" says where in it to look"
                : "the reply does not have " + expected + " at " + Problem.quote(http.items());
        return new CallFailure(CallFailure.Kind.ERROR, complaint + reply.bodyAfterColon(http.secrets()));
    }
}
