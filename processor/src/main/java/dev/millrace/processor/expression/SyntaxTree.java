package dev.millrace.processor.expression;

import dev.cel.common.CelAbstractSyntaxTree;
import dev.cel.common.CelSource;
import dev.cel.common.ast.CelExpr.ExprKind.Kind;
import dev.cel.common.ast.CelMutableExpr;
import dev.cel.common.ast.CelMutableExpr.CelMutableCall;
import dev.cel.common.ast.CelMutableExprConverter;
import dev.cel.common.navigation.CelNavigableMutableExpr;
import dev.cel.common.navigation.TraversalOrder;
import java.util.List;

/** A copy of an expression's tree that may be changed. */
final class SyntaxTree {
    private final CelMutableExpr root;
    private final CelSource source;
    private long lastId;

    SyntaxTree(CelAbstractSyntaxTree tree) {
        root = CelMutableExprConverter.fromCelExpr(tree.getExpr());
        source = tree.getSource();
        // The source also has the IDs of the calls that macros replaced.
        lastId = source.getPositionsMap().keySet().stream().reduce(0L, Math::max);
        nodes().forEach(node -> lastId = Math.max(lastId, node.id()));
    }

    CelMutableExpr root() {
        return root;
    }

    /** The nodes as they are now, each after those below it. */
    List<CelMutableExpr> nodes() {
        return CelNavigableMutableExpr.fromExpr(root)
                .allNodes(TraversalOrder.POST_ORDER)
                .map(CelNavigableMutableExpr::expr)
                .toList();
    }

    List<CelMutableExpr> nodes(Kind kind) {
        return nodes().stream().filter(node -> node.getKind() == kind).toList();
    }

    long newId() {
        return ++lastId;
    }

    CelMutableExpr newCall(String function, CelMutableExpr... arguments) {
        return CelMutableExpr.ofCall(newId(), CelMutableCall.create(function, arguments));
    }

    static boolean isCall(CelMutableExpr node, String function) {
        return node.getKind() == Kind.CALL && node.call().function().equals(function);
    }

    CelAbstractSyntaxTree toParsed() {
        return CelAbstractSyntaxTree.newParsedAst(CelMutableExprConverter.fromMutableExpr(root), source);
    }
}
