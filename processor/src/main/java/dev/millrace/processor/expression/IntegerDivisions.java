package dev.millrace.processor.expression;

import dev.cel.common.CelAbstractSyntaxTree;
import dev.cel.common.ast.CelConstant;
import dev.cel.common.ast.CelExpr.ExprKind.Kind;
import dev.cel.common.ast.CelMutableExpr;
import dev.cel.common.types.CelKind;
import dev.cel.common.types.CelType;
import dev.cel.parser.CelUnparserFactory;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Finds the divisions that drop a remainder although their result is used as a double or a decimal. */
final class IntegerDivisions {
    private static final Set<String> TO_FRACTION = Set.of("double", Conversions.DECIMAL, Conversions.WIDEN);
    private static final Set<String> CARRYING =
            Set.of("_+_", "_-_", "_*_", "_/_", "-_", "_?_:_", "dyn", "math.abs", "math.@max", "math.@min");
    private static final Set<String> ORDERING = Set.of("_<_", "_<=_", "_>_", "_>=_");

    private final CelAbstractSyntaxTree checked;
    private final Set<Long> found = new HashSet<>();

    private IntegerDivisions(CelAbstractSyntaxTree checked) {
        this.checked = checked;
    }

    /** The expression as it should be written to keep the fractions, if it loses any. */
    static Optional<String> respell(
            CelAbstractSyntaxTree parsed, CelAbstractSyntaxTree checked, boolean fillsFraction) {
        IntegerDivisions divisions = new IntegerDivisions(checked);
        divisions.find(new SyntaxTree(checked).root(), fillsFraction);
        if (divisions.found.isEmpty()) {
            return Optional.empty();
        }
        SyntaxTree tree = new SyntaxTree(parsed);
        for (CelMutableExpr call : tree.nodes(Kind.CALL)) {
            if (divisions.found.contains(call.id())) {
                call.call()
                        .setArgs(call.call().args().stream()
                                .map(operand -> divisions.asDouble(tree, operand))
                                .toList());
            }
        }
        return Optional.of(CelUnparserFactory.newUnparser().unparse(tree.toParsed()));
    }

    private void find(CelMutableExpr node, boolean wantsFraction) {
        if (node.getKind() != Kind.CALL) {
            return;
        }
        String function = node.call().function();
        List<CelMutableExpr> operands = node.call().args();
        if (wantsFraction && function.equals("_/_") && operands.stream().allMatch(this::mayBeWhole)) {
            found.add(node.id());
        }
        boolean passesOn = TO_FRACTION.contains(function)
                || (wantsFraction && CARRYING.contains(function))
                || (ORDERING.contains(function)
                        && operands.stream().anyMatch(operand -> kind(operand) == CelKind.DOUBLE));
        operands.forEach(operand -> find(operand, passesOn));
    }

    private boolean mayBeWhole(CelMutableExpr operand) {
        return kind(operand) == CelKind.INT || kind(operand) == CelKind.DYN;
    }

    private CelKind kind(CelMutableExpr node) {
        return checked.getType(node.id()).map(CelType::kind).orElse(CelKind.DYN);
    }

    private CelMutableExpr asDouble(SyntaxTree tree, CelMutableExpr operand) {
        if (operand.getKind() == Kind.CONSTANT && operand.constant().getKind() == CelConstant.Kind.INT64_VALUE) {
            return CelMutableExpr.ofConstant(operand.id(), CelConstant.ofValue((double)
                    operand.constant().int64Value()));
        }
        return found.contains(operand.id()) ? operand : tree.newCall("double", operand);
    }
}
