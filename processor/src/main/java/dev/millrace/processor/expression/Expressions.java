package dev.millrace.processor.expression;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.google.common.base.Suppliers;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.cel.common.values.NullValue;
import dev.cel.runtime.CelEvaluationException;
import dev.cel.runtime.CelVariableResolver;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Reason;
import dev.millrace.schemas.field.BadValue;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.pipeline.Pipeline;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A pipeline's {@code filter} and {@code derive}. Any thread may use it. */
public final class Expressions {
    private final List<Column> columns;
    private final Map<String, Integer> indexes = new HashMap<>();
    private final @Nullable Formula filter;
    private final List<Formula> derived = new ArrayList<>();
    private final boolean filtersEarly;
    private final boolean usesPrev;
    private final List<Column> remembered;

    /** An expression could not be evaluated for a record. */
    public static final class Failure extends Exception {
        private static final long serialVersionUID = 1;

        private Failure(String message) {
            super(message, null, false, false);
        }

        public Problem problem() {
            return new Problem(Reason.EXPRESSION_FAILED, String.valueOf(getMessage()));
        }
    }

    /** Compiles the expressions, or fails with the line of the first that is wrong. */
    @CanIgnoreReturnValue
    public static Expressions compile(Pipeline pipeline) {
        return new Expressions(pipeline);
    }

    private Expressions(Pipeline pipeline) {
        columns = pipeline.columns();
        columns.forEach(column -> indexes.put(column.name(), indexes.size()));
        int given = columns.size() - pipeline.derived().size();
        Pipeline.Expression condition = pipeline.filter();
        // CEL takes half a second to load, which a pipeline without expressions is spared.
        Supplier<Language> language = Suppliers.memoize(() -> new Language(columns));
        filter = condition == null
                ? null
                : language.get()
                        .compile(
                                "filter",
                                condition,
                                columns.subList(0, given),
                                new Column("filter", FieldType.BOOLEAN));
        for (Pipeline.Derived field : pipeline.derived()) {
            List<Column> visible = columns.subList(0, given + derived.size());
            derived.add(
                    language.get().compile("derive." + field.column().name(), field.value(), visible, field.column()));
        }
        int parsed = pipeline.record().fields().size();
        filtersEarly = filter != null
                && filter.variables().stream()
                        .noneMatch(name -> name.equals(Language.PREV) || indexes.getOrDefault(name, -1) >= parsed);
        List<Formula> withPrev = Stream.concat(Stream.ofNullable(filter), derived.stream())
                .filter(formula -> formula.variables().contains(Language.PREV))
                .toList();
        usesPrev = !withPrev.isEmpty();
        if (usesPrev && pipeline.record().key() == null) {
            Pipeline.Expression first = withPrev.get(0).equals(filter)
                    ? requireNonNull(condition)
                    : pipeline.derived().get(derived.indexOf(withPrev.get(0))).value();
            throw first.place().error("prev needs record.key, since it is the key's previous record");
        }
        remembered = columns.stream()
                .filter(column ->
                        withPrev.stream().anyMatch(formula -> formula.members().contains(column.name())))
                .toList();
    }

    /** Whether the filter needs only the record's own fields, and so can run before the lookups and spare them. */
    public boolean filtersEarly() {
        return filtersEarly;
    }

    public boolean usesPrev() {
        return usesPrev;
    }

    /** The columns that are read from {@code prev}. */
    public List<Column> remembered() {
        return remembered;
    }

    /** A row's values for the {@link #remembered} columns. */
    public @Nullable Object[] remember(@Nullable Object[] row) {
        @Nullable Object[] prev = new Object[remembered.size()];
        Arrays.setAll(
                prev, i -> row[requireNonNull(indexes.get(remembered.get(i).name()))]);
        return prev;
    }

    public boolean keeps(@Nullable Object[] row, @Nullable Object @Nullable [] prev) throws Failure {
        return filter == null || Boolean.TRUE.equals(evaluate(filter, row, prev));
    }

    /** Fills in the row's derived columns. */
    public void derive(@Nullable Object[] row, @Nullable Object @Nullable [] prev) throws Failure {
        for (int i = 0; i < derived.size(); i++) {
            row[columns.size() - derived.size() + i] = evaluate(derived.get(i), row, prev);
        }
    }

    private @Nullable Object evaluate(Formula formula, @Nullable Object[] row, @Nullable Object @Nullable [] prev)
            throws Failure {
        try {
            CelVariableResolver variables = name -> Optional.ofNullable(variable(name, row, prev));
            return CelValues.fromCel(formula.result(), formula.program().eval(variables));
        } catch (CelEvaluationException | BadValue e) {
            String complaint = String.valueOf(e.getMessage()).replaceFirst("^evaluation error[^ ]*( at \\S+)? ", "");
            throw new Failure(
                    formula.result().field().name() + ": " + Problem.oneLine(complaint) + nulls(formula, row, prev));
        }
    }

    private @Nullable Object variable(String name, @Nullable Object[] row, @Nullable Object @Nullable [] prev) {
        if (!name.equals(Language.PREV)) {
            Integer index = indexes.get(name);
            return index == null ? null : CelValues.toCel(columns.get(index).type(), row[index]);
        }
        if (prev == null) {
            return NullValue.NULL_VALUE;
        }
        Map<String, Object> fields = new HashMap<>();
        for (int i = 0; i < prev.length; i++) {
            fields.put(
                    remembered.get(i).name(), CelValues.toCel(remembered.get(i).type(), prev[i]));
        }
        return fields;
    }

    /** A null is the usual cause of a failure, and CEL's own message does not name it. */
    private String nulls(Formula formula, @Nullable Object[] row, @Nullable Object @Nullable [] prev) {
        Stream<String> own = formula.variables().stream()
                .filter(name -> variable(name, row, prev) instanceof NullValue)
                .sorted();
        Stream<String> previous = IntStream.range(0, remembered.size())
                .filter(i -> prev != null
                        && prev[i] == null
                        && formula.members().contains(remembered.get(i).name()))
                .mapToObj(i -> "prev." + remembered.get(i).name());
        String names = Stream.concat(own, previous).collect(joining(", "));
        return names.isEmpty() ? "" : " (null here: " + names + ")";
    }
}
