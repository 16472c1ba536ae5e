package dev.millrace.producer.poll;

import dev.millrace.formats.json.JsonRecordParser;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.field.Json;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import java.util.regex.Pattern;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;

/** What a JSON reply says of its next page. */
record NextPageMember(Path body) {
    private static final int MAX_DEPTH = 3;
    private static final byte[] BYTE_ORDER_MARK = {(byte) 0xEF, (byte) 0xBB, (byte) 0xBF};
    private static final Pattern NAMES_MORE =
            Pattern.compile("(?i)(@odata\\.)?next_?(page)?_?(url|link|cursor|token)?|has_?(more|next)_?(page)?");

    /** A value in the reply. */
    sealed interface Member {
        /** Absent, null, false or empty. */
        record None() implements Member {}

        record Text(String text) implements Member {}

        record Numeral(String text) implements Member {}

        record True() implements Member {}

        /** An object or an array, with the path to the value in it that is likeliest to be meant. */
        record Structure(String deeperPath) implements Member {}
    }

    Member at(String path) throws IOException {
        try (JsonParser in = open()) {
            return Json.seek(in, path) ? read(in, path) : new Member.None();
        } catch (JacksonException e) {
            throw new MillraceException("the reply is " + JsonRecordParser.explain(e), e);
        }
    }

    /** Whether the reply is JSON that has nothing at this path, not even null. */
    boolean lacks(String path) throws IOException {
        try (JsonParser in = open()) {
            return !Json.seek(in, path) && Files.size(body) > 0;
        } catch (JacksonException reportedByTheFramer) {
            return false;
        }
    }

    /** Whether the reply is JSON that is sound as far as it goes, and has no end. */
    boolean isCutShort() throws IOException {
        boolean started = false;
        try (JsonParser in = open()) {
            for (JsonToken token; (token = in.nextToken()) != null && token.isStructStart(); in.skipChildren()) {
                started = true;
            }
            return false;
        } catch (JacksonException e) {
            // Jackson has a type for this, but does not use it in every place.
            return started && String.valueOf(e.getOriginalMessage()).startsWith("Unexpected end-of-input");
        }
    }

    private static Member read(JsonParser in, String path) {
        return switch (in.currentToken()) {
            case VALUE_STRING -> in.getString().isEmpty() ? new Member.None() : new Member.Text(in.getString());
            case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> new Member.Numeral(in.getString());
            case VALUE_TRUE -> new Member.True();
            case START_OBJECT, START_ARRAY -> structure(in, path);
            default -> new Member.None();
        };
    }

    private static Member structure(JsonParser in, String path) {
        boolean array = in.currentToken() == JsonToken.START_ARRAY;
        Member best = new Member.None();
        for (int i = 0; !in.nextToken().isStructEnd(); i++) {
            String step = array ? Integer.toString(i) : in.currentName();
            if (!array) {
                in.nextToken();
            }
            Member inner = read(in, path + "." + step);
            if (!(inner instanceof Member.None) && (best instanceof Member.None || step.matches("href|ur[il]|link"))) {
                best = inner instanceof Member.Structure ? inner : new Member.Structure(path + "." + step);
            }
        }
        return best;
    }

    /** The path to a member whose name and value say that there are more pages, if the reply is an object with one. */
    Optional<String> signOfMorePages() throws IOException {
        try (JsonParser in = open()) {
            return in.nextToken() == JsonToken.START_OBJECT ? findSign(in, "", 1) : Optional.empty();
        } catch (JacksonException reportedByTheFramer) {
            return Optional.empty();
        }
    }

    private static Optional<String> findSign(JsonParser in, String prefix, int depth) {
        Optional<String> found = Optional.empty();
        for (String name; found.isEmpty() && (name = in.nextName()) != null; ) {
            JsonToken token = in.nextToken();
            if (NAMES_MORE.matcher(name).matches()) {
                found = read(in, name) instanceof Member.None ? found : Optional.of(prefix + name);
            } else if (token == JsonToken.START_OBJECT && depth < MAX_DEPTH) {
                found = findSign(in, prefix + name + ".", depth + 1);
            } else {
                in.skipChildren();
            }
        }
        return found;
    }

    private JsonParser open() throws IOException {
        InputStream file = Files.newInputStream(body);
        try {
            PushbackInputStream in = new PushbackInputStream(file, BYTE_ORDER_MARK.length);
            byte[] start = in.readNBytes(BYTE_ORDER_MARK.length);
            in.unread(Arrays.equals(start, BYTE_ORDER_MARK) ? new byte[0] : start);
            return Json.FACTORY.createParser(ObjectReadContext.empty(), in);
        } catch (IOException e) {
            file.close();
            throw e;
        }
    }
}
