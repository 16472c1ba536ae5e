package dev.millrace.processor.expression;

import static java.util.stream.Collectors.toSet;

import dev.cel.common.CelAbstractSyntaxTree;
import dev.cel.common.ast.CelExpr.ExprKind.Kind;
import dev.cel.common.ast.CelMutableExpr;
import dev.cel.common.types.CelKind;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.field.FieldType;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The columns that an expression reads.
 *
 * @param own those of the record itself
 * @param previous those of {@code prev}
 */
record ExpressionInputs(List<Column> own, boolean usesPrev, List<Column> previous) {
    /** Where {@code prev} is used whole, as in a JSON result, it has all the {@code given} columns. */
    static ExpressionInputs of(CelAbstractSyntaxTree checked, List<Column> columns, List<Column> given) {
        SyntaxTree tree = new SyntaxTree(checked);
        List<String> variables =
                tree.nodes(Kind.IDENT).stream().map(node -> node.ident().name()).toList();
        List<CelMutableExpr> selections = tree.nodes(Kind.SELECT);
        long mentions = variables.stream().filter(CelEnvironment.PREV::equals).count();
        long partial = Stream.concat(
                        selections.stream().map(node -> node.select().operand()),
                        tree.nodes(Kind.CALL).stream()
                                .filter(node -> SyntaxTree.isCall(node, "_==_") || SyntaxTree.isCall(node, "_!=_"))
                                .flatMap(node -> node.call().args().stream()))
                .filter(node ->
                        node.getKind() == Kind.IDENT && node.ident().name().equals(CelEnvironment.PREV))
                .count();
        boolean whole = mentions > partial;
        Set<String> members = selections.stream()
                .filter(node -> whole || isRow(checked, node.select().operand()))
                .map(node -> node.select().field())
                .collect(toSet());
        return new ExpressionInputs(
                columns.stream()
                        .filter(column ->
                                CelEnvironment.variablesOf(column).stream().anyMatch(variables::contains))
                        .toList(),
                mentions > 0,
                columns.stream()
                        .filter(column -> members.contains(column.name()) || (whole && given.contains(column)))
                        .toList());
    }

    private static boolean isRow(CelAbstractSyntaxTree checked, CelMutableExpr node) {
        return checked.getType(node.id())
                .filter(type -> type.kind() == CelKind.STRUCT)
                .isPresent();
    }

    Stream<Column> all() {
        return Stream.concat(own.stream(), previous.stream());
    }

    boolean include(FieldType type) {
        return all().anyMatch(column -> column.type() == type);
    }
}
