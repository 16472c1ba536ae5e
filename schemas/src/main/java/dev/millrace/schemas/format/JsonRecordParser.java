package dev.millrace.schemas.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Reason;
import dev.millrace.schemas.field.BadValue;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.field.FieldReader;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.field.Json;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;

/** Reads fields from a JSON object in one pass, straight to typed values. */
public final class JsonRecordParser implements RecordParser {
    private static final int MAX_MEMBER_NAMES = 20;
    private static final int MAX_STRANGERS = 1000;
    private static final int MAX_STRANGER_LENGTH = 200;

    private final List<Field> fields;
    private final Branch root = new Branch();
    private final FlatJson shortCut;
    private final List<String> memberNames = new ArrayList<>();
    private boolean foundField;
    private @Nullable Problem problem;

    /** A place in the object: the fields that read it, and the places below it that other fields read. */
    private static final class Branch {
        final List<Target> targets = new ArrayList<>();
        final Map<String, Branch> children = new HashMap<>();

        /** The names that have been met here and are no child's, each with the child that it resembles. */
        final Map<String, Optional<Branch>> strangers = new HashMap<>();

        /** The child whose name differs only in case or spacing. */
        Optional<Branch> childLike(String name) {
            if (strangers.size() > MAX_STRANGERS || name.length() > MAX_STRANGER_LENGTH) {
                strangers.clear();
            }
            return strangers.computeIfAbsent(
                    name,
                    unused -> children.entrySet().stream()
                            .filter(child -> Names.simplify(child.getKey()).equals(Names.simplify(name)))
                            .map(Map.Entry::getValue)
                            .findFirst());
        }

        /** The same, unless its own name has given it a value. */
        @Nullable
        Branch emptyChildLike(String name, @Nullable Object[] values) {
            return childLike(name)
                    .filter(child -> child.targets.stream().allMatch(target -> values[target.index()] == null))
                    .orElse(null);
        }

        Branch child(String name) {
            return children.computeIfAbsent(name, unused -> new Branch());
        }
    }

    private record Target(int index, FieldReader reader) {}

    public JsonRecordParser(List<Field> fields) {
        this.fields = fields;
        this.shortCut = new FlatJson(fields, this::indexOf);
        for (int i = 0; i < fields.size(); i++) {
            Target target = new Target(i, new FieldReader(fields.get(i)));
            String from = fields.get(i).from();
            root.child(from).targets.add(target);
            if (from.contains(".")) {
                Branch branch = root;
                for (String step : from.split("\\.", -1)) {
                    branch = branch.child(step);
                }
                branch.targets.add(target);
            }
        }
    }

    /** The field that a name at the top stands for, as {@link FlatJson} wants to know it. */
    private int indexOf(String name) {
        Branch child = root.children.get(name);
        if (child == null) {
            return name.length() > MAX_STRANGER_LENGTH || root.childLike(name).isPresent()
                    ? FlatJson.INTRICATE
                    : FlatJson.UNWANTED;
        }
        boolean simple = child.targets.size() == 1
                && child.targets.get(0).reader().field().type() != FieldType.JSON;
        return simple ? child.targets.get(0).index() : FlatJson.INTRICATE;
    }

    @Override
    public @Nullable Problem parse(byte[] record, @Nullable Object[] values) {
        memberNames.clear();
        return shortCut.read(record, values) ? RecordParser.missing(fields, values) : parseAnyJson(record, values);
    }

    private @Nullable Problem parseAnyJson(byte[] record, @Nullable Object[] values) {
        try (JsonParser in = Json.parser(record)) {
            if (in.nextToken() != JsonToken.START_OBJECT) {
                return new Problem(Reason.MALFORMED, "the record is not a JSON object");
            }
            Problem found = parseObject(in, values);
            return in.nextToken() == null
                    ? found
                    : new Problem(Reason.MALFORMED, "there is more after the JSON object");
        } catch (JacksonException e) {
            String text = Decoding.sureText(record, 0, record.length);
            if (text == null) {
                return new Problem(Reason.MALFORMED, "the record " + Decoding.DOUBTFUL);
            }
            byte[] utf8 = text.getBytes(UTF_8);
            return utf8.length == record.length ? new Problem(Reason.MALFORMED, explain(e)) : parse(utf8, values);
        }
    }

    /** Like {@link #parse}, for the object whose start {@code in} has just read. Bad syntax is thrown. */
    public @Nullable Problem parseObject(JsonParser in, @Nullable Object[] values) {
        problem = null;
        foundField = false;
        memberNames.clear();
        readChildren(in, root, values);
        return problem != null ? problem : RecordParser.missing(fields, values);
    }

    @Override
    public boolean foundNoField() {
        return !foundField && !memberNames.isEmpty();
    }

    @Override
    public List<String> memberNames() {
        return List.copyOf(memberNames);
    }

    /** Jackson's complaint, without its advice on how to configure Jackson. */
    public static String explain(JacksonException e) {
        String message = String.valueOf(e.getOriginalMessage())
                .replaceFirst("(?s)( \\(start marker|, from `|: enable `| \\(for ).*", "");
        return "not valid JSON: " + message.replaceAll("\\p{Cntrl}", "?");
    }

    private void readChildren(JsonParser in, Branch branch, @Nullable Object[] values) {
        if (in.currentToken() == JsonToken.START_OBJECT) {
            for (String name = in.nextName(); name != null; name = in.nextName()) {
                in.nextToken();
                if (!foundField && memberNames.size() < MAX_MEMBER_NAMES) {
                    memberNames.add(name);
                }
                Branch child = branch.children.get(name);
                read(in, child != null ? child : branch.emptyChildLike(name, values), values);
            }
        } else if (in.currentToken() == JsonToken.START_ARRAY) {
            for (int i = 0; in.nextToken() != JsonToken.END_ARRAY; i++) {
                read(in, branch.children.get(Integer.toString(i)), values);
            }
        }
    }

    private void read(JsonParser in, @Nullable Branch branch, @Nullable Object[] values) {
        if (branch == null) {
            in.skipChildren();
        } else if (branch.targets.isEmpty()) {
            readChildren(in, branch, values);
        } else {
            foundField = true;
            String structure = in.currentToken().isStructStart() ? Json.copy(in) : null;
            for (Target target : branch.targets) {
                store(target, in, structure, values);
            }
            if (structure != null && !branch.children.isEmpty()) {
                try (JsonParser again = Json.parser(structure.getBytes(UTF_8))) {
                    again.nextToken();
                    readChildren(again, branch, values);
                }
            }
        }
    }

    private void store(Target target, JsonParser in, @Nullable String structure, @Nullable Object[] values) {
        FieldReader reader = target.reader();
        try {
            values[target.index()] = structure == null ? scalar(reader, in) : structure(reader, structure);
        } catch (BadValue e) {
            problem = problem != null ? problem : e.in(reader.field().name());
        }
    }

    private static Object structure(FieldReader reader, String json) throws BadValue {
        FieldType type = reader.field().type();
        if (type != FieldType.JSON) {
            throw new BadValue(
                    Reason.INVALID_VALUE, "is an object or an array, not " + type + "; use the type json, or \"from\"");
        }
        return json;
    }

    private static @Nullable Object scalar(FieldReader reader, JsonParser in) throws BadValue {
        JsonToken token = in.currentToken();
        FieldType type = reader.field().type();
        if (token == JsonToken.VALUE_NULL) {
            return null;
        }
        if (type == FieldType.JSON) {
            return Json.copy(in);
        }
        if (type == FieldType.LONG && token == JsonToken.VALUE_NUMBER_INT && in.getStringLength() <= 18) {
            return reader.inRange(in.getLongValue());
        }
        if (type == FieldType.DOUBLE
                && token.isNumeric()
                && in.getStringLength() <= 30
                && Double.isFinite(in.getDoubleValue())) {
            return reader.inRange(in.getDoubleValue());
        }
        return token.isNumeric() ? reader.fromPlain(in.getString()) : reader.fromText(in.getString());
    }
}
