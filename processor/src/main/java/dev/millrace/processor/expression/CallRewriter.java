package dev.millrace.processor.expression;

import dev.cel.common.CelAbstractSyntaxTree;
import dev.cel.common.ast.CelConstant;
import dev.cel.common.ast.CelExpr.ExprKind.Kind;
import dev.cel.common.ast.CelMutableExpr;
import dev.cel.common.ast.CelMutableExpr.CelMutableCall;
import dev.cel.common.ast.CelMutableExpr.CelMutableList;
import dev.cel.common.ast.CelReference;
import dev.cel.common.types.CelKind;
import dev.cel.common.types.CelType;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Prepares a checked expression for running. To the type check a decimal is a double, so each call that may meet one is
 * given the kind of number that it takes. Each call that may meet something large is counted against the {@link WorkLimit}.
 */
final class CallRewriter {
    /** The numbers that an expression works with. */
    enum Numbers {
        /** Only CEL's own. */
        PLAIN,
        /** Doubles, and a {@link Decimal} where a double would lose digits. */
        MIXED,
        /** Decimals in place of doubles. */
        EXACT
    }

    private static final Set<String> PASSING = Set.of("_?_:_", "_&&_", "_||_", "!_", "@not_strictly_false", "dyn");
    private static final Set<String> VISITING = Set.of("_[_]", "size");
    private static final Set<String> KEEPING_DIGITS = Set.of(Conversions.WIDEN, Conversions.DECIMAL, "string");
    private static final Set<CelKind> SMALL = EnumSet.of(
            CelKind.BOOL,
            CelKind.INT,
            CelKind.UINT,
            CelKind.DOUBLE,
            CelKind.TIMESTAMP,
            CelKind.DURATION,
            CelKind.STRUCT);
    private static final Set<CelKind> NUMERIC = EnumSet.of(CelKind.INT, CelKind.UINT, CelKind.DOUBLE, CelKind.DYN);

    private final CelAbstractSyntaxTree checked;
    private final ExpressionText source;
    private final Numbers numbers;
    private final Arithmetic arithmetic;
    private final SyntaxTree tree;
    private final Map<Long, CelReference> references;
    private final Set<String> accumulators;

    CallRewriter(CelAbstractSyntaxTree checked, ExpressionText source, Numbers numbers, Arithmetic arithmetic) {
        this.checked = checked;
        this.source = source;
        this.numbers = numbers;
        this.arithmetic = arithmetic;
        tree = new SyntaxTree(checked);
        references = new HashMap<>(checked.getReferenceMap());
        accumulators = tree.nodes(Kind.COMPREHENSION).stream()
                .map(node -> node.comprehension().accuVar())
                .collect(Collectors.toSet());
    }

    CelAbstractSyntaxTree rewrite() {
        for (CelMutableExpr node : tree.nodes()) {
            if (node.getKind() == Kind.CALL && !PASSING.contains(node.call().function())) {
                rewriteCall(node);
            } else if (node.getKind() == Kind.COMPREHENSION) {
                node.comprehension()
                        .setIterRange(call(WorkLimit.VISIT, node.comprehension().iterRange()));
            } else if (node.getKind() == Kind.CONSTANT && node.constant().getKind() == CelConstant.Kind.DOUBLE_VALUE) {
                rewriteLiteral(node);
            }
        }
        return CelAbstractSyntaxTree.newCheckedAst(
                tree.toParsed().getExpr(), checked.getSource(), references, checked.getTypeMap());
    }

    private void rewriteLiteral(CelMutableExpr node) {
        double value = node.constant().doubleValue();
        if (numbers == Numbers.PLAIN || !Double.isFinite(value)) {
            return;
        }
        Optional<String> digits =
                source.longLiteral(checked.getSource().getPositionsMap().getOrDefault(node.id(), 0), value);
        if (numbers == Numbers.EXACT
                || digits.filter(text -> !text.contains(".")).isPresent()) {
            node.setCall(CelMutableCall.create(Conversions.LITERAL, text(digits.orElse(Decimal.shortest(value)))));
            bind(node, Conversions.LITERAL);
        }
    }

    private void rewriteCall(CelMutableExpr node) {
        CelMutableCall call = node.call();
        if (call.function().equals(TypeChecker.REMAINDER.name())) {
            call.setFunction("_%_");
        }
        String function = call.function();
        List<CelMutableExpr> operands = new ArrayList<>(call.args());
        call.target().ifPresent(target -> operands.add(0, target));
        boolean numeric = operands.stream().allMatch(operand -> NUMERIC.contains(kind(operand)));
        boolean literalPattern = function.equals("matches") && operands.get(1).getKind() == Kind.CONSTANT;
        operands.replaceAll(operand -> converted(function, operand, numeric));
        if (WorkLimit.COSTLY.contains(function) && !literalPattern) {
            List<CelMutableExpr> others =
                    operands.stream().skip(1).map(CelMutableExpr::newInstance).toList();
            operands.set(0, call(WorkLimit.ESTIMATE, operands.get(0), text(function), list(others)));
        }
        if (call.target().isPresent()) {
            call.setTarget(operands.remove(0));
        }
        call.setArgs(operands);

        if (function.equals(Conversions.WIDEN)) {
            bind(node, numbers == Numbers.EXACT ? Conversions.WIDEN_EXACTLY : Conversions.WIDEN);
        } else if (numbers != Numbers.PLAIN) {
            String standIn = Comparisons.STAND_INS.getOrDefault(function, Arithmetic.STAND_INS.get(function));
            if (standIn != null) {
                call.setArgs(function.startsWith("math.") && operands.size() > 1 ? List.of(list(operands)) : operands);
                bind(node, standIn);
            } else if (function.equals(Conversions.DECIMAL)) {
                bind(node, function);
            } else if (numeric && (arithmetic.extendsFunction(function) || function.equals("double"))) {
                references.remove(
                        node.id()); // The overload is then chosen by the values, and not by their declared types.
            }
        }
    }

    private CelMutableExpr converted(String function, CelMutableExpr operand, boolean numeric) {
        if (operand.getKind() == Kind.CONSTANT
                || (operand.getKind() == Kind.IDENT
                        && accumulators.contains(operand.ident().name()))) {
            return operand;
        }
        CelKind kind = kind(operand);
        // With no loop, a field is read only as often as it is named, and only joining makes it longer.
        boolean bounded = accumulators.isEmpty() && isField(operand) && !function.equals("_+_");
        CelMutableExpr counted = bounded || SMALL.contains(kind)
                ? operand
                : call(VISITING.contains(function) ? WorkLimit.VISIT : WorkLimit.READ, operand);
        return conversion(function, kind, numeric)
                .map(conversion -> call(conversion, counted))
                .orElse(counted);
    }

    private static boolean isField(CelMutableExpr node) {
        return node.getKind() == Kind.SELECT ? isField(node.select().operand()) : node.getKind() == Kind.IDENT;
    }

    private Optional<String> conversion(String function, CelKind operand, boolean numeric) {
        if (numbers == Numbers.PLAIN || KEEPING_DIGITS.contains(function)) {
            return Optional.empty();
        }
        if (Comparisons.STAND_INS.containsKey(function) || arithmetic.extendsFunction(function)) {
            return numbers == Numbers.EXACT && numeric ? Optional.of(Conversions.EXACT) : Optional.empty();
        }
        return function.equals("format")
                ? Optional.of(Conversions.APPROXIMATE_ALL)
                : Optional.of(Conversions.APPROXIMATE).filter(conversion -> NUMERIC.contains(operand));
    }

    private CelKind kind(CelMutableExpr node) {
        return checked.getType(node.id()).map(CelType::kind).orElse(CelKind.DYN);
    }

    private CelMutableExpr call(String function, CelMutableExpr... arguments) {
        CelMutableExpr call = tree.newCall(function, arguments);
        bind(call, function);
        return call;
    }

    private void bind(CelMutableExpr call, String function) {
        call.call().setFunction(function);
        references.put(
                call.id(), CelReference.newBuilder().addOverloadIds(function).build());
    }

    private CelMutableExpr text(String value) {
        return CelMutableExpr.ofConstant(tree.newId(), CelConstant.ofValue(value));
    }

    private CelMutableExpr list(List<CelMutableExpr> items) {
        return CelMutableExpr.ofList(tree.newId(), CelMutableList.create(items));
    }
}
