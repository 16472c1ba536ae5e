package dev.millrace.inference;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import dev.millrace.schemas.Problem;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.field.Json;
import dev.millrace.schemas.record.RawRecord;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;

/** Merges the members of JSON records. What is always an object gives a field for each of its own members. */
final class JsonFieldCollector implements FieldCollector {
    private static final int MAX_DEPTH = 3;

    /** An inner object with more names than this is taken for a map, whose names are data. */
    private static final int MAX_INNER_NAMES = 200;

    private static final int MAX_INNER_NAMES_IN_ALL = 20_000;

    private final Member root = new Member("", "");
    private int innerNames;
    private @Nullable String firstLeftOut;

    /** All that was found at one path. */
    private static final class Member {
        final String path;

        /** With every step in quotes, so that no name with a dot in it is taken for two of them. */
        final String quotedPath;

        final ColumnEvidence scalars;
        final Map<String, Member> members = new LinkedHashMap<>();
        boolean hasScalar;
        boolean hasStructure;

        /** Whether it has held what fields of its own members would not cover. */
        boolean opaque;

        Member(String path, String quotedPath) {
            this.path = path;
            this.quotedPath = quotedPath;
            this.scalars = new ColumnEvidence(path);
        }

        Member inner(String name) {
            return new Member(pathTo(path, name), (path.isEmpty() ? "" : quotedPath + ".") + quoted(name));
        }

        String unquotedPath() {
            return path.replace("\"", "");
        }

        boolean isFlattened() {
            return !members.isEmpty() && !hasScalar && !opaque;
        }

        Stream<Member> leaves() {
            return isFlattened() ? members.values().stream().flatMap(Member::leaves) : Stream.of(this);
        }
    }

    /** The path to a member. A name is put in quotes if it could be taken for anything but one step. */
    static String pathTo(String parent, String name) {
        boolean plain = !name.isEmpty() && !name.contains(".") && !name.startsWith("\"");
        return (parent.isEmpty() ? "" : parent + ".") + (plain ? name : quoted(name));
    }

    private static String quoted(String name) {
        return '"' + name.replace("\"", "\"\"") + '"';
    }

    @Override
    public void see(RawRecord record) {
        String text = new String(record.bytes(), UTF_8);
        if (Json.isValid(text)) {
            try (JsonParser in = Json.start(text)) {
                if (in.currentToken() == JsonToken.START_OBJECT) {
                    seeObject(in, root, 1);
                }
            }
        }
    }

    private void seeObject(JsonParser in, Member object, int depth) {
        for (String name = in.nextName(); name != null; name = in.nextName()) {
            in.nextToken();
            Member member = object.members.get(name);
            if (member == null && makeRoom(object, name, depth)) {
                member = object.inner(name);
                object.members.put(name, member);
            }
            if (member != null) {
                seeValue(in, member, depth);
            }
            in.skipChildren();
        }
    }

    private boolean makeRoom(Member object, String name, int depth) {
        if (depth > 1) {
            object.opaque =
                    object.opaque || object.members.size() == MAX_INNER_NAMES || ++innerNames > MAX_INNER_NAMES_IN_ALL;
            return !object.opaque;
        }
        boolean room = object.members.size() < MAX_FIELDS;
        firstLeftOut = room || firstLeftOut != null ? firstLeftOut : name;
        return room;
    }

    private void seeValue(JsonParser in, Member member, int depth) {
        JsonToken token = in.currentToken();
        if (token.isStructStart()) {
            member.hasStructure = true;
            member.opaque |= token == JsonToken.START_ARRAY || depth == MAX_DEPTH;
            if (!member.opaque) {
                seeObject(in, member, depth + 1);
            }
        } else if (token != JsonToken.VALUE_NULL) {
            member.hasScalar = true;
            if (Json.isNumber(in)) {
                member.scalars.seeJsonNumber(in.getString());
            } else {
                member.scalars.seeText(in.getString());
            }
        }
    }

    @Override
    public List<InferredField> fields() {
        List<Member> leaves = leaves();
        DecimalMarkHints hints =
                DecimalMarkHints.of(leaves.stream().map(leaf -> leaf.scalars).toList(), false);

        Map<String, Long> alike = leaves.stream().collect(groupingBy(Member::unquotedPath, counting()));
        FieldNames names = new FieldNames();
        List<InferredField> fields = new ArrayList<>();
        for (Member leaf : leaves) {
            String from = alike.getOrDefault(leaf.unquotedPath(), 0L) > 1 ? leaf.quotedPath : leaf.path;
            fields.add(new InferredField(names.nameFor(leaf.path), from, typing(leaf, hints)));
        }
        return fields;
    }

    /** Where there would be too many fields, the widest objects are kept whole. */
    private List<Member> leaves() {
        List<Member> widestFirst = root.members.values().stream()
                .sorted(Comparator.comparingLong(member -> -member.leaves().count()))
                .toList();
        long count = root.leaves().count();
        for (int i = 0; count > MAX_FIELDS; i++) {
            count -= widestFirst.get(i).leaves().count() - 1;
            widestFirst.get(i).opaque = true;
        }
        return root.members.values().stream().flatMap(Member::leaves).toList();
    }

    private static InferredType typing(Member leaf, DecimalMarkHints hints) {
        return leaf.hasStructure
                ? InferredType.of(FieldType.JSON)
                        .noting(leaf.hasScalar ? "Only some records have an object or an array here." : "")
                : leaf.scalars.typing(hints);
    }

    @Override
    public String needs() {
        return "of its records, none is a valid JSON object with a member";
    }

    @Override
    public List<String> omissions() {
        return firstLeftOut == null
                ? List.of()
                : List.of("A pipeline may have %d fields, so the members from %s on are left out."
                        .formatted(MAX_FIELDS, Problem.quote(firstLeftOut)));
    }
}
