package dev.millrace.formats.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.formats.PathNode;
import dev.millrace.formats.RecordParser;
import dev.millrace.formats.TextDecoding;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Reason;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.field.FieldReader;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.field.InvalidValueException;
import dev.millrace.schemas.field.Json;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;

/**
 * Reads fields from a JSON object in one pass, straight to typed values. A field takes the last value that is at its
 * very path, or else the first that is at one like it.
 */
public final class JsonRecordParser implements RecordParser {
    private static final int MAX_MEMBER_NAMES = 20;

    private final List<Field> fields;
    private final FieldReader[] readers;
    private final PathNode root;
    private final FlatJsonParser shortCut;
    private long objects;

    // What is known of each field in the record that is being read.
    private final boolean[] foundExactly;
    private final @Nullable InvalidValueException[] faults;

    // The members that no field reads, until one is met that a field does.
    private final String[] unreadNames = new String[MAX_MEMBER_NAMES];
    private final PathNode[] unreadIn = new PathNode[MAX_MEMBER_NAMES];
    private int unread;
    private boolean foundField;

    public JsonRecordParser(List<Field> fields) {
        this.fields = fields;
        this.readers = fields.stream().map(FieldReader::new).toArray(FieldReader[]::new);
        this.root = PathNode.root(fields);
        this.shortCut = new FlatJsonParser(fields, this::indexOf);
        this.foundExactly = new boolean[fields.size()];
        this.faults = new InvalidValueException[fields.size()];
    }

    /** The field that a name at the top stands for, as {@link FlatJsonParser} wants to know it. */
    private int indexOf(String name) {
        PathNode.Member member = root.member(name);
        if (member == null) {
            return name.length() > PathNode.MAX_STRANGER_LENGTH || root.like(name) != null
                    ? FlatJsonParser.INTRICATE
                    : FlatJsonParser.UNWANTED;
        }
        PathNode node = member.node;
        boolean simple = node.readers.length == 1
                && node.below.length == 0
                && fields.get(node.readers[0]).type() != FieldType.JSON;
        return simple ? node.readers[0] : FlatJsonParser.INTRICATE;
    }

    @Override
    public @Nullable Problem parse(byte[] record, @Nullable Object[] values) {
        unread = 0;
        return shortCut.read(record, values) ? RecordParser.missing(fields, values) : parseAnyJson(record, values);
    }

    private @Nullable Problem parseAnyJson(byte[] record, @Nullable Object[] values) {
        try (JsonParser in = Json.FACTORY.createParser(ObjectReadContext.empty(), record)) {
            if (in.nextToken() != JsonToken.START_OBJECT) {
                return new Problem(Reason.MALFORMED, "the record is not a JSON object");
            }
            Problem found = parseObject(in, values);
            return in.nextToken() == null
                    ? found
                    : new Problem(Reason.MALFORMED, "there is more after the JSON object");
        } catch (JacksonException e) {
            unread = 0;
            String text = TextDecoding.sureText(record, 0, record.length);
            if (text == null) {
                return new Problem(Reason.MALFORMED, "the record " + TextDecoding.DOUBTFUL);
            }
            byte[] utf8 = text.getBytes(UTF_8);
            return utf8.length == record.length ? new Problem(Reason.MALFORMED, explain(e)) : parse(utf8, values);
        }
    }

    /** Like {@link #parse}, for the object whose start {@code in} has just read. Bad syntax is thrown. */
    public @Nullable Problem parseObject(JsonParser in, @Nullable Object[] values) {
        Arrays.fill(values, 0, readers.length, null);
        Arrays.fill(foundExactly, false);
        Arrays.fill(faults, null);
        foundField = false;
        unread = 0;
        readObject(in, root, true, values);
        Problem problem = null;
        for (int i = 0; i < readers.length; i++) {
            InvalidValueException fault = faults[i];
            if (fault == null) {
                values[i] = readers[i].orDefault(values[i]);
            } else if (problem == null) {
                problem = fault.in(fields.get(i).name());
            }
        }
        return problem != null ? problem : RecordParser.missing(fields, values);
    }

    /** A null, or an empty object or array, on the way to a field counts as that field's null. */
    @Override
    public boolean foundNoField() {
        return unread > 0 && !foundField;
    }

    @Override
    public List<String> memberNames() {
        return IntStream.range(0, unread)
                .mapToObj(i -> unreadIn[i].prefix + unreadNames[i])
                .toList();
    }

    /** Jackson's complaint, without its advice on how to configure Jackson. */
    public static String explain(JacksonException e) {
        String message = String.valueOf(e.getOriginalMessage())
                .replaceFirst("(?s)( \\(start marker|, from `|: enable `| \\(for ).*", "");
        return "not valid JSON: " + Problem.oneLine(message.replaceAll("\\p{Cntrl}", "?"));
    }

    private void readObject(JsonParser in, PathNode node, boolean exact, @Nullable Object[] values) {
        long object = objects++;
        String name = in.nextName();
        foundField |= name == null;
        for (; name != null; name = in.nextName()) {
            in.nextToken();
            PathNode.Member member = node.member(name);
            if (member != null && member.repeatsIn(object) && exact) {
                forget(member.node.readers, name, values);
                forget(member.node.below, name, values);
            }
            PathNode child = member != null ? member.node : node.like(name);
            int before = unread;
            if (child == null) {
                in.skipChildren();
            } else {
                read(in, child, exact && member != null, values);
            }
            if (!foundField && unread == before && unread < MAX_MEMBER_NAMES) {
                unreadIn[unread] = node;
                unreadNames[unread++] = name;
            }
        }
    }

    private void readArray(JsonParser in, PathNode node, boolean exact, @Nullable Object[] values) {
        int index = 0;
        while (in.nextToken() != JsonToken.END_ARRAY) {
            PathNode.Member member = node.member(Integer.toString(index++));
            if (member == null) {
                in.skipChildren();
            } else {
                read(in, member.node, exact, values);
            }
        }
        foundField |= index == 0;
        if (index > 0 && node.readers.length == 0) {
            doubt(node.belowByName, "has no value where its path meets an array; a step into one is an index, from 0");
        }
    }

    /** Makes way for a member that has come before in its object. */
    private void forget(int[] indexes, String name, @Nullable Object[] values) {
        for (int i : indexes) {
            if (values[i] != null || faults[i] != null) {
                fields.get(i)
                        .ambiguities()
                        .tell("repeated", "an object has " + Problem.quote(name) + " twice; the last is read");
            }
            values[i] = null;
            faults[i] = null;
            foundExactly[i] = false;
        }
    }

    private void read(JsonParser in, PathNode node, boolean exact, @Nullable Object[] values) {
        if (node.readers.length == 0) {
            readBelow(in, node, exact, values);
            return;
        }
        foundField = true;
        String structure = in.currentToken().isStructStart() ? Json.copy(in) : null;
        for (int i : node.readers) {
            if (exact || (!foundExactly[i] && values[i] == null && faults[i] == null)) {
                foundExactly[i] = exact;
                store(i, in, structure, values);
            }
        }
        if (node.below.length > 0 && structure != null) {
            readBelow(structure, node, exact, values);
        } else if (node.below.length > 0) {
            readBelow(in, node, exact, values);
        }
    }

    private void readBelow(JsonParser in, PathNode node, boolean exact, @Nullable Object[] values) {
        switch (in.currentToken()) {
            case START_OBJECT -> readObject(in, node, exact, values);
            case START_ARRAY -> readArray(in, node, exact, values);
            case VALUE_STRING -> readText(in.getString(), node, exact, values);
            case VALUE_NULL -> foundField = true;
            default -> {}
        }
    }

    private void readBelow(String json, PathNode node, boolean exact, @Nullable Object[] values) {
        try (JsonParser in = Json.start(json)) {
            readBelow(in, node, exact, values);
        }
    }

    private void readText(String text, PathNode node, boolean exact, @Nullable Object[] values) {
        if (!Json.looksNested(text)) {
            return;
        }
        if (Json.isValid(text)) {
            readBelow(text, node, exact, values);
        } else {
            doubt(node.below, "has no value where its path leads into text that is not valid JSON");
        }
    }

    private void doubt(int[] indexes, String warning) {
        for (int i : indexes) {
            fields.get(i).ambiguities().tell(warning, warning);
        }
    }

    private void store(int index, JsonParser in, @Nullable String structure, @Nullable Object[] values) {
        try {
            faults[index] = null;
            values[index] = structure == null
                    ? JsonValues.scalar(readers[index], in)
                    : JsonValues.structure(readers[index], structure);
        } catch (InvalidValueException e) {
            values[index] = null;
            faults[index] = e;
        }
    }
}
