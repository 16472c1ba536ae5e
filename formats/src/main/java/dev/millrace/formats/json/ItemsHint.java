package dev.millrace.formats.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Comparator.comparingLong;

import dev.millrace.formats.ByteSearch;
import dev.millrace.formats.NameMatching;
import dev.millrace.formats.TextDecoding;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.field.Json;
import dev.millrace.schemas.field.JsonPath;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;

/**
 * An array of objects that fit the fields better than the record around them, so that {@code items} is probably missing.
 *
 * @param certain whether its objects have some of the fields and the record itself has none
 */
record ItemsHint(String path, boolean certain) {
    private static final int MAX_DEPTH = 4;
    private static final int MAX_ARRAYS = 100;
    private static final int MAX_NAMES = 1000;

    /** Looks in a record, or in as much of its start as is at hand. */
    static Optional<ItemsHint> find(byte[] record, List<Field> fields) {
        if (fields.isEmpty() || ByteSearch.indexOf(record, 0, record.length, '[') < 0) {
            return Optional.empty();
        }
        Members members = Members.of(record);
        return members.ofArrays.entrySet().stream()
                .max(comparingLong(array -> fieldsAmong(array.getValue(), fields)))
                .flatMap(array -> {
                    long atTop = fieldsAmong(members.top, fields);
                    long inItems = fieldsAmong(array.getValue(), fields);
                    return atTop == 0 || inItems > atTop
                            ? Optional.of(new ItemsHint(array.getKey(), atTop == 0 && inItems > 0))
                            : Optional.empty();
                });
    }

    private static long fieldsAmong(Set<String> names, List<Field> fields) {
        return fields.stream()
                .filter(field -> new JsonPath(field.from())
                        .namesAfter(0).keySet().stream()
                                .map(NameMatching::simplify)
                                .anyMatch(names::contains))
                .count();
    }

    String advice() {
        return "if its records are in the array %s, give the source \"items: %s\""
                .formatted(Problem.quote(path), Problem.oneLine(path));
    }

    /** The simplified names of a record's members, and of the members of the objects in each of its arrays. */
    private static final class Members {
        final Set<String> top = new HashSet<>();
        final Map<String, Set<String>> ofArrays = new LinkedHashMap<>();

        static Members of(byte[] record) {
            Members members = new Members();
            try (JsonParser in =
                    Json.parser(TextDecoding.text(record, 0, record.length).getBytes(UTF_8))) {
                if (in.nextToken() == JsonToken.START_OBJECT) {
                    members.readObject(in, "", 1);
                }
                return members;
            } catch (JacksonException onlyTheStart) {
                return members;
            }
        }

        private void readObject(JsonParser in, String prefix, int depth) {
            for (String name = in.nextName(); name != null; name = in.nextName()) {
                if (depth == 1) {
                    note(top, name);
                }
                JsonToken token = in.nextToken();
                if (token == JsonToken.START_OBJECT && depth < MAX_DEPTH) {
                    readObject(in, prefix + name + ".", depth + 1);
                } else if (token == JsonToken.START_ARRAY && ofArrays.size() < MAX_ARRAYS) {
                    readArray(in, prefix + name);
                }
                in.skipChildren();
            }
        }

        private void readArray(JsonParser in, String path) {
            for (JsonToken token; (token = in.nextToken()) != JsonToken.END_ARRAY; in.skipChildren()) {
                if (token == JsonToken.START_OBJECT) {
                    Set<String> names = ofArrays.computeIfAbsent(path, unused -> new HashSet<>());
                    for (String name = in.nextName(); name != null; name = in.nextName()) {
                        note(names, name);
                        in.nextToken();
                        in.skipChildren();
                    }
                }
            }
        }

        private static void note(Set<String> names, String name) {
            if (names.size() < MAX_NAMES) {
                names.add(NameMatching.simplify(name));
            }
        }
    }
}
