package dev.millrace.processor.expression;

import static java.util.stream.Collectors.joining;

import dev.cel.common.values.NullValue;
import dev.cel.runtime.CelVariableResolver;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.field.FieldType;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One record as its expressions see it. JSON and {@code prev} are converted once, however often they are read. */
final class RecordVariables implements CelVariableResolver {
    /**
     * Where the values are.
     *
     * @param indexes each column's place in a row, by the names of its variables
     * @param remembered the columns of {@code prev}
     */
    record Layout(List<Column> columns, Map<String, Integer> indexes, List<Column> remembered) {
        static Layout of(List<Column> columns, List<Column> remembered) {
            Map<String, Integer> indexes = new HashMap<>();
            for (int i = 0; i < columns.size(); i++) {
                for (String name : CelEnvironment.variablesOf(columns.get(i))) {
                    indexes.put(name, i);
                }
            }
            return new Layout(columns, indexes, remembered);
        }
    }

    private final Layout layout;
    private final @Nullable Object[] row;
    private final @Nullable Object @Nullable [] prev;
    private @Nullable Map<Integer, Object> documents;
    private @Nullable Map<String, Object> previous;

    RecordVariables(Layout layout, @Nullable Object[] row, @Nullable Object @Nullable [] prev) {
        this.layout = layout;
        this.row = row;
        this.prev = prev;
    }

    @Override
    public Optional<Object> find(String name) {
        if (name.equals(CelEnvironment.PREV)) {
            return Optional.of(previous());
        }
        Integer index = layout.indexes().get(name);
        if (index == null) {
            return Optional.empty();
        }
        FieldType type = layout.columns().get(index).type();
        if (type != FieldType.JSON) {
            return Optional.of(CelValues.toCel(type, row[index]));
        }
        if (documents == null) {
            documents = new HashMap<>();
        }
        return Optional.of(documents.computeIfAbsent(index, i -> CelValues.toCel(type, row[i])));
    }

    private Object previous() {
        if (prev == null) {
            return NullValue.NULL_VALUE;
        }
        if (previous == null) {
            Map<String, Object> fields = new LinkedHashMap<>();
            for (int i = 0; i < prev.length; i++) {
                Column column = layout.remembered().get(i);
                fields.put(column.name(), CelValues.toCel(column.type(), prev[i]));
            }
            previous = fields;
        }
        return previous;
    }

    /** A null is the usual cause of a failure, and CEL's own message does not name it. */
    String nullsAmong(ExpressionInputs inputs) {
        Stream<String> own = inputs.own().stream()
                .filter(column -> row[layout.columns().indexOf(column)] == null)
                .map(Column::name);
        Stream<String> before = prev == null
                ? Stream.of(CelEnvironment.PREV).filter(name -> inputs.usesPrev())
                : IntStream.range(0, prev.length)
                        .filter(i -> prev[i] == null)
                        .mapToObj(layout.remembered()::get)
                        .filter(inputs.previous()::contains)
                        .map(column -> "prev." + column.name());
        String names = Stream.concat(own.sorted(), before).collect(joining(", "));
        return names.isEmpty() ? "" : " (null here: " + names + ")";
    }
}
