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
import dev.cel.common.ast.CelExpr;
import dev.cel.common.navigation.CelNavigableAst;
import dev.cel.common.types.CelType;
import dev.cel.common.types.CelTypeProvider;
import dev.cel.common.types.CelTypes;
import dev.cel.common.types.NullableType;
import dev.cel.common.types.SimpleType;
import dev.cel.common.types.StructType;
import dev.cel.compiler.CelCompilerBuilder;
import dev.cel.compiler.CelCompilerFactory;
import dev.cel.extensions.CelExtensions;
import dev.cel.parser.CelStandardMacro;
import dev.cel.runtime.CelEvaluationException;
import dev.cel.runtime.CelFunctionBinding;
import dev.cel.runtime.CelRuntime;
import dev.cel.runtime.CelRuntimeFactory;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.field.FieldReader;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.pipeline.Pipeline;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** CEL as Millrace offers it: each field is a variable, and there are {@code prev} and {@code distance()}. */
final class Language {
    static final String PREV = "prev";

    private static final double EARTH_RADIUS_METRES = 6_371_008.8;
    private static final CelOptions OPTIONS = CelOptions.current()
            .enableHeterogeneousNumericComparisons(true)
            .comprehensionMaxIterations(100_000)
            .build();

    private final StructType rowType;
    private final CelRuntime runtime;

    Language(List<Column> columns) {
        ImmutableMap<String, CelType> types =
                columns.stream().collect(ImmutableMap.toImmutableMap(Column::name, Language::nullableType));
        this.rowType = StructType.create("millrace.Row", types.keySet(), name -> Optional.ofNullable(types.get(name)));
        this.runtime = CelRuntimeFactory.plannerRuntimeBuilder()
                .setOptions(OPTIONS)
                .addLibraries(CelExtensions.strings(), CelExtensions.math())
                .addFunctionBindings(CelFunctionBinding.from(
                        "distance",
                        Collections.<Class<?>>nCopies(4, Double.class),
                        arguments ->
                                distance((Double) arguments[0], (Double) arguments[1], (Double) arguments[2], (Double)
                                        arguments[3])))
                .build();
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
    Formula compile(String setting, Pipeline.Expression source, List<Column> visible, Column result) {
        CelCompilerBuilder compiler = CelCompilerFactory.standardCelCompilerBuilder()
                .setOptions(OPTIONS)
                .setStandardMacros(CelStandardMacro.STANDARD_MACROS)
                .addLibraries(CelExtensions.strings(), CelExtensions.math())
                .setTypeProvider(new RowTypeProvider(rowType))
                .addVar(PREV, rowType)
                .addFunctionDeclarations(CelFunctionDecl.newFunctionDeclaration(
                        "distance",
                        CelOverloadDecl.newGlobalOverload(
                                "distance", SimpleType.DOUBLE, Collections.<CelType>nCopies(4, SimpleType.DOUBLE))));
        visible.stream()
                .filter(column -> !column.name().equals(PREV))
                .forEach(column -> compiler.addVar(column.name(), nullableType(column)));
        try {
            CelAbstractSyntaxTree tree = compiler.build().compile(source.text()).getAst();
            if (!CelValues.fits(tree.getResultType(), result.type())) {
                throw source.place()
                        .error("%s: the expression gives %s, not %s"
                                .formatted(setting, plain(CelTypes.format(tree.getResultType())), result.type()));
            }
            return new Formula(
                    new FieldReader(Field.of(result.name(), result.type())),
                    runtime.createProgram(tree),
                    names(
                            tree,
                            CelExpr.ExprKind.Kind.IDENT,
                            node -> node.ident().name()),
                    names(
                            tree,
                            CelExpr.ExprKind.Kind.SELECT,
                            node -> node.select().field()));
        } catch (CelValidationException e) {
            CelIssue issue = e.getErrors().get(0);
            throw source.place()
                    .error("%s: %s, at character %d"
                            .formatted(
                                    setting,
                                    plain(issue.getMessage()),
                                    issue.getSourceLocation().getColumn() + 1));
        } catch (CelEvaluationException e) {
            throw source.place().error(setting + ": " + e.getMessage());
        }
    }

    private static String plain(String complaint) {
        return complaint
                .replace(" (in container '')", "")
                .replaceAll("wrapper\\((\\w+)\\)", "$1")
                .replaceFirst(" \\(candidates: .*", "");
    }

    private static Set<String> names(
            CelAbstractSyntaxTree tree, CelExpr.ExprKind.Kind kind, Function<CelExpr, String> name) {
        return CelNavigableAst.fromAst(tree)
                .getRoot()
                .allNodes()
                .filter(node -> node.getKind() == kind)
                .map(node -> name.apply(node.expr()))
                .collect(toSet());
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
