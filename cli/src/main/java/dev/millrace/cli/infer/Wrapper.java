package dev.millrace.cli.infer;

import dev.millrace.schemas.field.Json;
import dev.millrace.schemas.format.Decoding;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;

/** Finds the records in a JSON document that wraps them, as in <code>{"data": [...]}</code>. */
final class Wrapper {
    private static final int MAX_DEPTH = 3;

    private Wrapper() {}

    /** The path to the longest array of objects, if the file is a single object that has one. Otherwise empty. */
    static String itemsPath(Path file) throws IOException {
        Map<String, Long> arrays = new HashMap<>();
        try (InputStream bytes = Files.newInputStream(file);
                JsonParser in = Json.FACTORY.createParser(ObjectReadContext.empty(), Decoding.unzipped(bytes))) {
            if (in.nextToken() != JsonToken.START_OBJECT) {
                return "";
            }
            findArrays(in, "", 1, arrays);
            return in.nextToken() != null
                    ? ""
                    : arrays.entrySet().stream()
                            .max(Map.Entry.comparingByValue())
                            .map(Map.Entry::getKey)
                            .orElse("");
        } catch (JacksonException notOneDocument) {
            return "";
        }
    }

    private static void findArrays(JsonParser in, String prefix, int depth, Map<String, Long> arrays) {
        for (String name = in.nextName(); name != null; name = in.nextName()) {
            JsonToken token = in.nextToken();
            if (token == JsonToken.START_OBJECT && depth < MAX_DEPTH) {
                findArrays(in, prefix + name + ".", depth + 1, arrays);
            }
            while (token == JsonToken.START_ARRAY && in.nextToken() != JsonToken.END_ARRAY) {
                if (in.currentToken() == JsonToken.START_OBJECT) {
                    arrays.merge(prefix + name, 1L, Long::sum);
                }
                in.skipChildren();
            }
            in.skipChildren();
        }
    }
}
