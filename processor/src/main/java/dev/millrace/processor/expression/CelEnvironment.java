package dev.millrace.processor.expression;

import static java.util.stream.Collectors.toSet;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import dev.cel.common.CelAbstractSyntaxTree;
import dev.cel.common.CelFunctionDecl;
import dev.cel.common.CelIssue;
import dev.cel.common.CelOptions;
import dev.cel.common.CelOverloadDecl;
import dev.cel.common.CelValidationException;
import dev.cel.common.ast.CelExpr.ExprKind.Kind;
import dev.cel.common.ast.CelMutableExpr;
import dev.cel.common.types.CelType;
import dev.cel.common.types.CelTypeProvider;
import dev.cel.common.types.CelTypes;
import dev.cel.common.types.NullableType;
import dev.cel.common.types.SimpleType;
import dev.cel.common.types.StructType;
import dev.cel.compiler.CelCompiler;
import dev.cel.compiler.CelCompilerBuilder;
import dev.cel.compiler.CelCompilerFactory;
import dev.cel.extensions.CelExtensions;
import dev.cel.parser.CelStandardMacro;
import dev.cel.runtime.CelEvaluationException;
import dev.cel.runtime.CelFunctionBinding;
import dev.cel.runtime.CelRuntime;
import dev.cel.runtime.CelRuntimeFactory;
import dev.millrace.processor.expression.CallRewriter.Numbers;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.field.FieldReader;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.pipeline.Location;
import dev.millrace.schemas.pipeline.Pipeline;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** CEL as Millrace offers it: each field is a variable, and there are {@code prev}, {@code decimal()} and {@code distance()}. */
final class CelEnvironment {
    static final String PREV = "prev";

    private static final double EARTH_RADIUS_METRES = 6_371_008.8;
    private static final CelOptions OPTIONS = CelOptions.current()
            .enableHeterogeneousNumericComparisons(true)
            .comprehensionMaxIterations(100_000)
            .populateMacroCalls(true)
            .build();

    private final List<Column> columns;
    private final List<Column> given;
    private final StructType rowType;
    private final Arithmetic arithmetic = new Arithmetic();
    private final CelRuntime runtime;

    /** Of the columns, the {@code given} ones are not derived. */
    CelEnvironment(List<Column> columns, List<Column> given, WorkLimit limit) {
        this.columns = columns;
        this.given = given;
        ImmutableMap<String, CelType> types =
                columns.stream().collect(ImmutableMap.toImmutableMap(Column::name, CelEnvironment::nullableType));
        this.rowType = StructType.create("millrace.Row", types.keySet(), name -> Optional.ofNullable(types.get(name)));
        this.runtime = CelRuntimeFactory.plannerRuntimeBuilder()
                .setOptions(OPTIONS)
                .addLibraries(CelExtensions.strings(), CelExtensions.math())
                .addFunctionBindings(arithmetic.bindings())
                .addFunctionBindings(Comparisons.bindings())
                .addFunctionBindings(Conversions.bindings())
                .addFunctionBindings(limit.bindings())
                .addFunctionBindings(CelFunctionBinding.from(
                        "distance",
                        Collections.<Class<?>>nCopies(4, Number.class),
                        arguments -> distance(
                                ((Number) arguments[0]).doubleValue(),
                                ((Number) arguments[1]).doubleValue(),
                                ((Number) arguments[2]).doubleValue(),
                                ((Number) arguments[3]).doubleValue())))
                .build();
    }

    /** The names by which an expression knows a column. */
    static List<String> variablesOf(Column column) {
        String quoted = ExpressionText.quoted(column.name());
        return column.name().equals(PREV) ? List.of(quoted) : List.of(column.name(), quoted);
    }

    private static CelType nullableType(Column column) {
        return column.type() == FieldType.JSON ? SimpleType.DYN : NullableType.create(CelValues.typeOf(column.type()));
    }

    /** The great-circle distance in metres between two points given in degrees. */
    private static double distance(double latitude1, double longitude1, double latitude2, double longitude2) {
        double north = Math.sin(Math.toRadians(latitude2 - latitude1) / 2);
        double east = Math.sin(Math.toRadians(longitude2 - longitude1) / 2);
        double chord =
                north * north + Math.cos(Math.toRadians(latitude1)) * Math.cos(Math.toRadians(latitude2)) * east * east;
        return 2 * EARTH_RADIUS_METRES * Math.asin(Math.min(1, Math.sqrt(chord)));
    }

    /** Compiles an expression that may use the {@code visible} columns, and must give the {@code result}. */
    CompiledExpression compile(String setting, Pipeline.Expression expression, List<Column> visible, Column result) {
        Location location = expression.location();
        ExpressionText source = new ExpressionText(expression.text());
        CelCompiler compiler = compiler(visible);
        try {
            CelAbstractSyntaxTree parsed = compiler.parse(source.parsable()).getAst();
            CelAbstractSyntaxTree checked = TypeChecker.check(compiler, withQuotedNames(parsed, source));
            if (!CelValues.fits(checked.getResultType(), result.type())) {
                throw location.error("%s: the expression gives %s, not %s"
                        .formatted(setting, plain(CelTypes.format(checked.getResultType())), result.type()));
            }
            ExpressionInputs inputs = ExpressionInputs.of(checked, columns, given);
            Numbers numbers = numbers(checked, source, inputs, result.type());
            boolean fillsFraction = result.type() == FieldType.DOUBLE || result.type() == FieldType.DECIMAL;
            return new CompiledExpression(
                    setting,
                    location,
                    new FieldReader(Field.of(result.name(), result.type())),
                    runtime.createProgram(new CallRewriter(checked, source, numbers, arithmetic).rewrite()),
                    inputs,
                    IntegerDivisions.respell(parsed, checked, fillsFraction)
                            .map(spelling -> "%s: %s: dividing whole numbers drops the remainder; to keep it, write %s"
                                    .formatted(location, setting, source.restore(spelling)))
                            .orElse(null));
        } catch (CelValidationException e) {
            CelIssue issue = e.getErrors().get(0);
            String advice = source.withQuotedNames(
                            columns.stream().map(Column::name).toList())
                    .map(spelling ->
                            "; a name that is reserved or is not one plain word goes in backquotes: " + spelling)
                    .orElse("");
            throw location.error("%s: %s, at character %d%s"
                    .formatted(
                            setting,
                            plain(issue.getMessage()),
                            issue.getSourceLocation().getColumn() + 1,
                            advice));
        } catch (CelEvaluationException e) {
            throw location.error(setting + ": " + e.getMessage());
        } catch (StackOverflowError e) {
            throw location.error(setting + ": the expression is nested too deeply");
        }
    }

    private CelCompiler compiler(List<Column> visible) {
        CelCompilerBuilder compiler = CelCompilerFactory.standardCelCompilerBuilder()
                .setOptions(OPTIONS)
                .setStandardMacros(CelStandardMacro.STANDARD_MACROS)
                .addLibraries(CelExtensions.strings(), CelExtensions.math())
                .setTypeProvider(new RowTypeProvider(rowType))
                .addVar(PREV, rowType)
                .addFunctionDeclarations(
                        TypeChecker.WIDEN,
                        TypeChecker.REMAINDER,
                        givingDouble(Conversions.DECIMAL, List.of(SimpleType.DYN)),
                        givingDouble("distance", Collections.nCopies(4, SimpleType.DOUBLE)));
        visible.forEach(column -> variablesOf(column).forEach(name -> compiler.addVar(name, nullableType(column))));
        return compiler.build();
    }

    private static CelFunctionDecl givingDouble(String function, List<CelType> parameters) {
        return CelFunctionDecl.newFunctionDeclaration(
                function, CelOverloadDecl.newGlobalOverload(function, SimpleType.DOUBLE, parameters));
    }

    private static SyntaxTree withQuotedNames(CelAbstractSyntaxTree parsed, ExpressionText source) {
        SyntaxTree tree = new SyntaxTree(parsed);
        for (CelMutableExpr node : tree.nodes(Kind.IDENT)) {
            source.nameAt(node.ident().name()).map(ExpressionText::quoted).ifPresent(node.ident()::setName);
        }
        for (CelMutableExpr node : tree.nodes(Kind.SELECT)) {
            source.nameAt(node.select().field()).ifPresent(node.select()::setField);
        }
        return tree;
    }

    private static Numbers numbers(
            CelAbstractSyntaxTree checked, ExpressionText source, ExpressionInputs inputs, FieldType result) {
        Set<String> functions = new SyntaxTree(checked)
                .nodes(Kind.CALL).stream().map(node -> node.call().function()).collect(toSet());
        if (result == FieldType.DECIMAL
                || inputs.include(FieldType.DECIMAL)
                || functions.contains(Conversions.DECIMAL)) {
            return Numbers.EXACT;
        }
        return inputs.include(FieldType.JSON) || functions.contains(Conversions.WIDEN) || source.hasHugeInteger()
                ? Numbers.MIXED
                : Numbers.PLAIN;
    }

    private static String plain(String complaint) {
        return complaint
                .replace(" (in container '')", "")
                .replaceAll("wrapper\\((\\w+)\\)", "$1")
                .replaceFirst(" \\(candidates: .*", "");
    }

    private record RowTypeProvider(StructType row) implements CelTypeProvider {
        @Override
        public ImmutableList<CelType> types() {
            return ImmutableList.of(row);
        }

        @Override
        public Optional<CelType> findType(String name) {
            return name.equals(row.name()) ? Optional.of(row) : Optional.empty();
        }
    }
}
