package dev.millrace.processor.expression;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** An expression as it was written, and as CEL's parser can take it: with no backquotes, and no integer beyond 64 bits. */
final class ExpressionText {
    private static final String NUMBER = "\\d*\\.?\\d+(?:[eE][+-]?\\d+)?";
    private static final String COMMENT_STRING_OR_QUOTED_NAME = "//[^\\n]*"
            + "|\\b(?i:br|r)(\"\"\"|'''|\"|').*?\\1"
            + "|(\"\"\"|'''|\"|')(?:\\\\.|(?!\\2).)*+\\2"
            + "|`(?:[^`]|``)++`";
    private static final Pattern TOKEN =
            Pattern.compile(COMMENT_STRING_OR_QUOTED_NAME + "|[A-Za-z_]\\w*|" + NUMBER + "\\w*", Pattern.DOTALL);
    private static final Pattern NUMBER_LITERAL = Pattern.compile(NUMBER);
    private static final Pattern IDENTIFIER = Pattern.compile("[A-Za-z_]\\w*");
    private static final Set<String> RESERVED = Set.of(
            "as",
            "break",
            "const",
            "continue",
            "else",
            "false",
            "for",
            "function",
            "if",
            "import",
            "in",
            "let",
            "loop",
            "namespace",
            "null",
            "package",
            "return",
            "true",
            "var",
            "void",
            "while");

    private final String written;
    private final String parsable;

    /** The name that each placeholder stands for. */
    private final Map<String, String> names = new LinkedHashMap<>();

    private boolean hasHugeInteger;

    ExpressionText(String written) {
        this.written = written;
        this.parsable = TOKEN.matcher(written).replaceAll(token -> Matcher.quoteReplacement(parsable(token)));
    }

    static String quoted(String name) {
        return "`" + name.replace("`", "``") + "`";
    }

    private String parsable(MatchResult match) {
        String token = match.group();
        if (token.startsWith("`")) {
            // Of the same length where it can be, so that an error's position is right.
            StringBuilder placeholder = new StringBuilder("_" + names.size() + "_");
            while (placeholder.length() < token.length() || written.contains(placeholder)) {
                placeholder.append('_');
            }
            names.put(
                    placeholder.toString(),
                    token.substring(1, token.length() - 1).replace("``", "`"));
            return placeholder.toString();
        }
        boolean huge = token.chars().allMatch(Character::isDigit)
                && new BigInteger(token).negate().bitLength() >= Long.SIZE;
        hasHugeInteger |= huge;
        return huge ? token + "e0" : token;
    }

    String parsable() {
        return parsable;
    }

    boolean hasHugeInteger() {
        return hasHugeInteger;
    }

    /** The name that was in backquotes where the parser saw this identifier. */
    Optional<String> nameAt(String identifier) {
        return Optional.ofNullable(names.get(identifier));
    }

    /** Text from the parser, with the names as they were written. */
    String restore(String text) {
        return TOKEN.matcher(text)
                .replaceAll(token -> Matcher.quoteReplacement(
                        nameAt(token.group()).map(ExpressionText::quoted).orElse(token.group())));
    }

    /** The digits of the literal at this position, if it has more than the double that the parser made of it. */
    Optional<String> longLiteral(int position, double parsed) {
        Matcher literal = NUMBER_LITERAL.matcher(parsable);
        if (!literal.find(parsable.offsetByCodePoints(0, position))
                || Double.parseDouble(literal.group()) != Math.abs(parsed)
                || parsed == 0) {
            return Optional.empty();
        }
        BigDecimal exact = new BigDecimal((parsed < 0 ? "-" : "") + literal.group());
        boolean whole = exact.scale() == 0 && exact.toBigInteger().bitLength() >= Long.SIZE;
        return whole || exact.compareTo(Decimal.valueOf(parsed)) != 0
                ? Optional.of(exact.toPlainString())
                : Optional.empty();
    }

    /** The expression with backquotes round those of the fields' names that need them, if it has any without. */
    Optional<String> withQuotedNames(List<String> fields) {
        List<String> awkward = fields.stream()
                .filter(name ->
                        RESERVED.contains(name) || !IDENTIFIER.matcher(name).matches())
                .sorted((a, b) -> b.length() - a.length())
                .map(Pattern::quote)
                .toList();
        if (awkward.isEmpty()) {
            return Optional.empty();
        }
        String respelled = Pattern.compile(
                        COMMENT_STRING_OR_QUOTED_NAME + "|(?<!\\w)(" + String.join("|", awkward) + ")(?!\\w)",
                        Pattern.DOTALL)
                .matcher(written)
                .replaceAll(token ->
                        Matcher.quoteReplacement(token.group(3) == null ? token.group() : quoted(token.group())));
        return respelled.equals(written) ? Optional.empty() : Optional.of(respelled);
    }
}
