package dev.millrace.formats;

import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Reason;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.field.FieldReader;
import dev.millrace.schemas.field.InvalidValueException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Reads fields from a format whose records are a few named pieces of text. */
public final class NamedValuesParser implements RecordParser {
    /** Stands for a value in an unknown encoding. It is half a character, which no decoding gives. */
    public static final String UNREADABLE = "\uD800";

    private static final int MAX_MEMBER_NAMES = 20;
    private static final int[] NO_FIELDS = {};

    /** Takes a record apart. It gives each name and text that it can read, and returns what is wrong, or null. */
    @FunctionalInterface
    public interface Splitter {
        @Nullable
        Problem split(byte[] record, BiConsumer<String, String> values);
    }

    private final List<Field> fields;
    private final List<FieldReader> readers;
    private final Splitter splitter;
    private final PathNode root;
    private final Map<String, String> named = new LinkedHashMap<>();
    private final @Nullable String[] texts;
    private boolean foundNoField;

    public NamedValuesParser(List<Field> fields, Splitter splitter) {
        this.fields = fields;
        this.readers = fields.stream().map(FieldReader::new).toList();
        this.splitter = splitter;
        this.root = PathNode.root(fields);
        this.texts = new String[fields.size()];
    }

    @Override
    public @Nullable Problem parse(byte[] record, @Nullable Object[] values) {
        named.clear();
        Problem broken = splitter.split(record, this::take);
        foundNoField = !findTexts() && !named.isEmpty() && broken == null;
        Problem problem = broken;
        for (int i = 0; i < fields.size(); i++) {
            try {
                Object value = read(texts[i], readers.get(i));
                values[i] = broken == null ? readers.get(i).orDefault(value) : value;
            } catch (InvalidValueException e) {
                problem = problem != null ? problem : e.in(fields.get(i).name());
            }
        }
        return problem != null ? problem : RecordParser.missing(fields, values);
    }

    private void take(String name, String text) {
        String first = named.putIfAbsent(name, text);
        if (first != null && !first.equals(text)) {
            for (int i : readersOf(name)) {
                fields.get(i)
                        .ambiguities()
                        .tell("repeated", "a record has " + Problem.quote(name) + " twice; the first is read");
            }
        }
    }

    private int[] readersOf(String name) {
        PathNode.Member member = root.member(name);
        PathNode node = member != null ? member.node : root.like(name);
        return node == null ? NO_FIELDS : node.readers;
    }

    /** Gives each field the text of its name, or else the first of a name like it. False if none has any. */
    private boolean findTexts() {
        Arrays.fill(texts, null);
        boolean found = false;
        for (Map.Entry<String, String> text : named.entrySet()) {
            boolean exact = root.member(text.getKey()) != null;
            for (int i : readersOf(text.getKey())) {
                texts[i] = exact || texts[i] == null ? text.getValue() : texts[i];
                found = true;
            }
        }
        return found;
    }

    private static @Nullable Object read(@Nullable String text, FieldReader reader) throws InvalidValueException {
        if (UNREADABLE.equals(text)) {
            throw new InvalidValueException(Reason.INVALID_VALUE, "is neither UTF-8 nor, it seems, Windows-1252");
        }
        return text == null || text.isEmpty() ? null : reader.fromText(text);
    }

    @Override
    public boolean foundNoField() {
        return foundNoField;
    }

    @Override
    public List<String> memberNames() {
        return named.keySet().stream().limit(MAX_MEMBER_NAMES).toList();
    }
}
