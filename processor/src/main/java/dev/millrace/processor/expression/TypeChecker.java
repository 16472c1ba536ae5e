package dev.millrace.processor.expression;

import dev.cel.common.CelAbstractSyntaxTree;
import dev.cel.common.CelFunctionDecl;
import dev.cel.common.CelOverloadDecl;
import dev.cel.common.CelValidationException;
import dev.cel.common.CelValidationResult;
import dev.cel.common.ast.CelConstant;
import dev.cel.common.ast.CelExpr.ExprKind.Kind;
import dev.cel.common.ast.CelMutableExpr;
import dev.cel.common.ast.CelMutableExpr.CelMutableCall;
import dev.cel.common.types.CelKind;
import dev.cel.common.types.ListType;
import dev.cel.common.types.SimpleType;
import dev.cel.compiler.CelCompiler;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * CEL's type check, which here lets a whole number stand for a double, and null for either branch of a condition.
 * Only a call that CEL refuses is converted, so an expression that is plain CEL computes as it does in CEL.
 */
final class TypeChecker {
    private static final ListType DOUBLES = ListType.create(SimpleType.DOUBLE);

    static final CelFunctionDecl WIDEN = CelFunctionDecl.newFunctionDeclaration(
            Conversions.WIDEN,
            CelOverloadDecl.newGlobalOverload("widen_int", SimpleType.DOUBLE, SimpleType.INT),
            CelOverloadDecl.newGlobalOverload("widen_double", SimpleType.DOUBLE, SimpleType.DOUBLE),
            CelOverloadDecl.newGlobalOverload("widen_ints", DOUBLES, ListType.create(SimpleType.INT)),
            CelOverloadDecl.newGlobalOverload("widen_doubles", DOUBLES, DOUBLES));

    /** What {@code %} is checked as if it is not of whole numbers. Another overload would change the types that CEL infers. */
    static final CelFunctionDecl REMAINDER = CelFunctionDecl.newFunctionDeclaration(
            "@remainder",
            CelOverloadDecl.newGlobalOverload("remainder", SimpleType.DOUBLE, SimpleType.DOUBLE, SimpleType.DOUBLE));

    private TypeChecker() {}

    static CelAbstractSyntaxTree check(CelCompiler compiler, SyntaxTree tree) throws CelValidationException {
        CelAbstractSyntaxTree checked = checkWidening(compiler, tree);
        // CEL gives doc["n"] the type that the first overload round it takes, while doc.n may be anything.
        List<CelMutableExpr> guessed = tree.nodes(Kind.CALL).stream()
                .filter(node -> indexesJson(checked, node) && !isDynamic(checked, node))
                .toList();
        for (CelMutableExpr node : guessed) {
            node.setCall(CelMutableCall.create("dyn", CelMutableExpr.ofCall(tree.newId(), node.call())));
        }
        return guessed.isEmpty() ? checked : checkWidening(compiler, tree);
    }

    private static boolean indexesJson(CelAbstractSyntaxTree checked, CelMutableExpr node) {
        if (!SyntaxTree.isCall(node, "_[_]")) {
            return false;
        }
        CelMutableExpr container = node.call().args().get(0);
        return isDynamic(checked, container) || indexesJson(checked, container);
    }

    private static boolean isDynamic(CelAbstractSyntaxTree checked, CelMutableExpr node) {
        return checked.getType(node.id())
                .filter(type -> type.kind() == CelKind.DYN)
                .isPresent();
    }

    private static CelAbstractSyntaxTree checkWidening(CelCompiler compiler, SyntaxTree tree)
            throws CelValidationException {
        // By the nodes of each change, the refusal that it was to mend. That is what to report if it has not.
        Map<Long, CelValidationResult> refusals = new HashMap<>();
        while (true) {
            CelValidationResult result = compiler.check(tree.toParsed());
            if (!result.hasError()) {
                return result.getAst();
            }
            for (var issue : result.getErrors()) {
                CelValidationResult earlier = refusals.get(issue.getExprId());
                if (earlier != null) {
                    return earlier.getAst();
                }
            }
            long id = result.getErrors().get(0).getExprId();
            CelMutableExpr call = tree.nodes(Kind.CALL).stream()
                    .filter(node -> node.id() == id)
                    .findFirst()
                    .orElse(null);
            if (call == null) {
                return result.getAst();
            }
            refusals.put(id, result);
            if (SyntaxTree.isCall(call, "_%_")) {
                call.call().setFunction(REMAINDER.name());
            }
            List<CelMutableExpr> arguments = List.copyOf(call.call().args());
            boolean condition = SyntaxTree.isCall(call, "_?_:_");
            String conversion =
                    condition && arguments.stream().anyMatch(TypeChecker::isNull) ? "dyn" : Conversions.WIDEN;
            for (int i = condition ? 1 : 0; i < arguments.size(); i++) {
                CelMutableExpr converted = tree.newCall(conversion, arguments.get(i));
                call.call().setArg(i, converted);
                refusals.put(converted.id(), result);
            }
        }
    }

    private static boolean isNull(CelMutableExpr node) {
        return node.getKind() == Kind.CONSTANT && node.constant().getKind() == CelConstant.Kind.NULL_VALUE;
    }
}
