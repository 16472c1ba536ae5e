package dev.millrace.processor.expression;

import com.google.common.base.Suppliers;
import com.google.common.base.Throwables;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.cel.runtime.CelEvaluationException;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Reason;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.field.InvalidValueException;
import dev.millrace.schemas.pipeline.Pipeline;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A pipeline's {@code filter} and {@code derive}. Any thread may use it. */
public final class Expressions {
    private static final Logger LOG = LoggerFactory.getLogger(Expressions.class);
    private static final int MAX_COMPLAINT_LENGTH = 1000;
    private static final Column FILTER_RESULT = new Column("filter", FieldType.BOOLEAN);

    private final Pipeline pipeline;
    private final @Nullable CompiledExpression filter;
    private final List<CompiledExpression> derived;
    private final WorkLimit limit;
    private final Warnings warnings;
    private final RecordVariables.Layout layout;
    private final int[] derivedIndexes;
    private final int[] rememberedIndexes;
    private final boolean filtersEarly;
    private final boolean usesPrev;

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

    /** Fails with the line of the first expression that is wrong, and logs the {@link #doubts}. */
    public static void check(Pipeline pipeline) {
        compile(pipeline).doubts().forEach(LOG::warn);
    }

    /** For a caller that has no use for warnings about records. */
    @CanIgnoreReturnValue
    public static Expressions compile(Pipeline pipeline) {
        return compile(pipeline, Warnings.discarding());
    }

    /**
     * Compiles the expressions, or fails with the line of the first that is wrong.
     *
     * @param warnings hears of what records bring to light; for the expressions themselves, see {@link #doubts}
     */
    public static Expressions compile(Pipeline pipeline, Warnings warnings) {
        List<Column> columns = pipeline.columns();
        List<Column> given =
                columns.subList(0, columns.size() - pipeline.derived().size());
        WorkLimit limit = new WorkLimit(pipeline.record().maxSize());
        // CEL takes half a second to load, which a pipeline without expressions is spared.
        Supplier<CelEnvironment> language = Suppliers.memoize(() -> new CelEnvironment(columns, given, limit));
        Pipeline.Expression condition = pipeline.filter();
        CompiledExpression filter =
                condition == null ? null : language.get().compile("filter", condition, given, FILTER_RESULT);
        List<CompiledExpression> derived = new ArrayList<>();
        for (Pipeline.Derived field : pipeline.derived()) {
            List<Column> visible = columns.subList(0, given.size() + derived.size());
            derived.add(
                    language.get().compile("derive." + field.column().name(), field.value(), visible, field.column()));
        }
        return new Expressions(pipeline, filter, derived, limit, warnings);
    }

    private Expressions(
            Pipeline pipeline,
            @Nullable CompiledExpression filter,
            List<CompiledExpression> derived,
            WorkLimit limit,
            Warnings warnings) {
        this.pipeline = pipeline;
        this.filter = filter;
        this.derived = derived;
        this.limit = limit;
        this.warnings = warnings;
        List<Column> columns = pipeline.columns();
        List<CompiledExpression> withPrev = Stream.concat(Stream.ofNullable(filter), derived.stream())
                .filter(formula -> formula.inputs().usesPrev())
                .toList();
        usesPrev = !withPrev.isEmpty();
        if (usesPrev && pipeline.record().key() == null) {
            throw withPrev.get(0).location().error("prev needs record.key, since it is the key's previous record");
        }
        List<Column> remembered = columns.stream()
                .filter(column -> withPrev.stream()
                        .anyMatch(formula -> formula.inputs().previous().contains(column)))
                .toList();
        layout = RecordVariables.Layout.of(columns, remembered);
        rememberedIndexes = remembered.stream().mapToInt(columns::indexOf).toArray();
        derivedIndexes = derived.stream()
                .map(Expressions::columnOf)
                .mapToInt(columns::indexOf)
                .toArray();
        List<Column> parsed = columns.subList(0, pipeline.record().fields().size());
        filtersEarly = filter != null
                && !filter.inputs().usesPrev()
                && parsed.containsAll(filter.inputs().own());
    }

    private static Column columnOf(CompiledExpression formula) {
        return formula.result().field().column();
    }

    private Stream<CompiledExpression> formulas() {
        return Stream.concat(Stream.ofNullable(filter), derived.stream());
    }

    /** A line for each expression that is legal, but unlikely to do what was meant. */
    public List<String> doubts() {
        return formulas()
                .map(CompiledExpression::warning)
                .filter(Objects::nonNull)
                .toList();
    }

    /** Where the pipeline file has each expression: {@code filter}, {@code derive.total}. */
    public List<String> settings() {
        return formulas().map(CompiledExpression::setting).toList();
    }

    /** The columns that {@link #derive} fills. */
    public List<Column> derivedColumns() {
        return derived.stream().map(Expressions::columnOf).toList();
    }

    /** Only those that read nothing from a lookup, not even through another derived field. */
    public Expressions withoutLookups() {
        Set<Column> known = new HashSet<>(derivedColumns());
        pipeline.record().fields().forEach(field -> known.add(field.column()));
        List<CompiledExpression> kept = new ArrayList<>(derived);
        // Through prev a field can read one below it, so one pass is not enough.
        while (kept.removeIf(formula -> !formula.inputs().all().allMatch(known::contains))) {
            derived.stream()
                    .filter(formula -> !kept.contains(formula))
                    .map(Expressions::columnOf)
                    .forEach(known::remove);
        }
        boolean filters = filter != null && filter.inputs().all().allMatch(known::contains);
        return new Expressions(pipeline, filters ? filter : null, kept, limit, warnings);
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
        return layout.remembered();
    }

    /** A row's values for the {@link #remembered} columns. */
    public @Nullable Object[] remember(@Nullable Object[] row) {
        @Nullable Object[] prev = new Object[rememberedIndexes.length];
        Arrays.setAll(prev, i -> row[rememberedIndexes[i]]);
        return prev;
    }

    public boolean keeps(@Nullable Object[] row, @Nullable Object @Nullable [] prev) throws Failure {
        if (filter == null) {
            return true;
        }
        RecordVariables variables = new RecordVariables(layout, row, prev);
        Object value = evaluate(filter, variables);
        if (value instanceof Boolean kept) {
            return kept;
        }
        Object result = convert(filter, variables, value);
        warnings.once(
                result == null ? "filter gives null" : "filter gives no boolean",
                () -> filter.location()
                        + (result == null
                                ? ": filter: the result is null for some records, which are skipped"
                                : ": filter: the result is text or a number; records with 0, no or off are skipped"));
        return Boolean.TRUE.equals(result);
    }

    /** Fills in the row's derived columns. */
    public void derive(@Nullable Object[] row, @Nullable Object @Nullable [] prev) throws Failure {
        if (derived.isEmpty()) {
            return;
        }
        RecordVariables variables = new RecordVariables(layout, row, prev);
        for (int i = 0; i < derivedIndexes.length; i++) {
            row[derivedIndexes[i]] = convert(derived.get(i), variables, evaluate(derived.get(i), variables));
        }
    }

    private Object evaluate(CompiledExpression formula, RecordVariables variables) throws Failure {
        try {
            limit.start();
            Object result = formula.program().eval(variables);
            limit.countResult(result);
            return result;
        } catch (CelEvaluationException | RuntimeException | Error e) {
            throw failure(formula, variables, complaint(e));
        }
    }

    private static @Nullable Object convert(CompiledExpression formula, RecordVariables variables, Object result)
            throws Failure {
        try {
            return CelValues.fromCel(formula.result(), result);
        } catch (InvalidValueException | RuntimeException | Error e) {
            throw failure(formula, variables, complaint(e));
        }
    }

    private static String complaint(Throwable thrown) {
        if (thrown instanceof StackOverflowError) {
            return "a value is nested too deeply";
        }
        // CEL reports a function's exception by listing the arguments, and leaves out what was wrong with them.
        String message = String.valueOf(thrown.getMessage());
        if (message.contains("' failed with arg(s) '")) {
            message = String.valueOf(Throwables.getRootCause(thrown).getMessage());
        }
        return Problem.oneLine(message.substring(0, Math.min(message.length(), MAX_COMPLAINT_LENGTH)))
                .replaceFirst("^evaluation error[^ ]*( at \\S+)? ", "")
                .replaceFirst("\\.? Overload candidates: .*", "");
    }

    private static Failure failure(CompiledExpression formula, RecordVariables variables, String complaint) {
        return new Failure(formula.result().field().name() + ": " + complaint + variables.nullsAmong(formula.inputs()));
    }
}
