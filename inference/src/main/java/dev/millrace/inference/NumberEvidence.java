package dev.millrace.inference;

import dev.millrace.schemas.Problem;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.field.Field.DecimalMark;
import dev.millrace.schemas.field.FieldReader;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.field.InvalidValueException;
import dev.millrace.schemas.field.TimeFormat;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Whether a column's values are numbers, and if so of which type and with which decimal mark. */
final class NumberEvidence {
    private static final String OCTET = "(25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)";

    /** What parses as a number and is more likely a code, a phone number, a hash, a version or an IP address. */
    private static final Pattern CODE =
            Pattern.compile("0\\d+|\\+\\d{7,}|\\d{19,}|(\\d{4,}|0\\d*)[eE]\\d+|\\d+[eE]\\d{3,}"
                    + "|\\d+\\.\\d\\d\\.[\\d.]+|(" + OCTET + "\\.){3}" + OCTET);

    private static final Pattern PLAIN = Pattern.compile("[+-]?\\d*\\.?\\d*([eE][+-]?\\d+)?");
    private static final int DIGITS_THAT_A_DOUBLE_KEEPS = 15;
    private static final int DIGITS_THAT_NAME_A_DOUBLE = 17;

    private final Reading point = new Reading(DecimalMark.POINT);
    private final Reading comma = new Reading(DecimalMark.COMMA);
    private @Nullable String ambiguous;
    private boolean allPlain = true;
    private boolean hasUnmarked;
    private boolean hasPlus;
    private boolean hasMinus;

    /** The column as it would be with one of the marks. */
    private static final class Reading {
        final FieldReader reader;
        boolean possible = true;
        boolean whole = true;
        boolean fitsDouble = true;

        Reading(DecimalMark mark) {
            reader = new FieldReader(new Field("", FieldType.DECIMAL, "", false, null, null, TimeFormat.ANY, mark));
        }

        @Nullable
        BigDecimal read(String text, boolean jsonNumber) {
            BigDecimal value;
            try {
                value = !possible ? null : (BigDecimal) (jsonNumber ? reader.fromPlain(text) : reader.fromText(text));
            } catch (InvalidValueException e) {
                value = null;
            }
            possible = value != null;
            if (value != null) {
                whole = whole && value.scale() == 0 && value.unscaledValue().bitLength() < Long.SIZE;
                fitsDouble = fitsDouble && survivesAsDouble(value);
            }
            return value;
        }

        FieldType type() {
            return whole ? FieldType.LONG : fitsDouble ? FieldType.DOUBLE : FieldType.DECIMAL;
        }
    }

    private static boolean survivesAsDouble(BigDecimal value) {
        double near = value.doubleValue();
        if (!Double.isFinite(near) || Math.abs(near) < Double.MIN_NORMAL) {
            return value.signum() == 0;
        }
        if (value.precision() <= DIGITS_THAT_A_DOUBLE_KEEPS) {
            return true;
        }
        int digits = value.stripTrailingZeros().precision();
        return digits <= DIGITS_THAT_NAME_A_DOUBLE
                && (BigDecimal.valueOf(near).compareTo(value) == 0
                        || new BigDecimal(near).round(new MathContext(digits)).compareTo(value) == 0);
    }

    /** A {@code jsonNumber} was not in quotes, so its spelling is in no doubt. */
    void see(String text, boolean jsonNumber) {
        if (!isPossible()) {
            return;
        }
        if (!jsonNumber && CODE.matcher(text).matches()) {
            point.possible = false;
            comma.possible = false;
            return;
        }
        BigDecimal withPoint = point.read(text, jsonNumber);
        BigDecimal withComma = comma.read(text, jsonNumber);
        if (withPoint != null && withComma != null) {
            boolean same = withPoint.compareTo(withComma) == 0;
            hasUnmarked |= same;
            ambiguous = same || ambiguous != null ? ambiguous : text;
        }
        allPlain = allPlain && (jsonNumber || PLAIN.matcher(text).matches());
        hasPlus |= text.startsWith("+");
        hasMinus |= text.startsWith("-");
    }

    boolean isPossible() {
        return point.possible || comma.possible;
    }

    /** The mark, if the values leave only one. */
    Optional<DecimalMark> provenMark() {
        return point.possible == comma.possible
                ? Optional.empty()
                : Optional.of(point.possible ? DecimalMark.POINT : DecimalMark.COMMA);
    }

    Optional<InferredType> typing(DecimalMarkHints hints) {
        if (!isPossible()) {
            return Optional.empty();
        }
        String doubt = point.possible && comma.possible ? ambiguous : null;
        DecimalMark mark = doubt != null ? guess(doubt, hints) : provenMark().orElse(DecimalMark.POINT);
        FieldType type = (mark == DecimalMark.POINT ? point : comma).type();
        if (type == FieldType.LONG && hasPlus && !hasMinus) {
            return Optional.empty(); // Dialling codes, most likely.
        }
        if (mark == DecimalMark.POINT && allPlain && (ambiguous == null || !hints.commaIsPlausible())) {
            return Optional.of(InferredType.of(type));
        }
        InferredType typing = InferredType.of(type, "decimal_mark", mark.name().toLowerCase(Locale.ROOT));
        if (doubt == null) {
            return Optional.of(typing);
        }
        boolean decimals = doubt.contains(",") == (mark == DecimalMark.COMMA);
        return Optional.of(typing.noting("Guessed: the mark in %s sets off %s, and not %s."
                .formatted(
                        Problem.quote(doubt),
                        decimals ? "decimals" : "thousands",
                        decimals ? "thousands" : "decimals")));
    }

    /** Where 950 stands beside 1.200, the point is less likely to start three decimals. */
    private DecimalMark guess(String doubt, DecimalMarkHints hints) {
        if (hints.proven().size() == 1) {
            return hints.proven().iterator().next();
        }
        return hints.semicolons() && (doubt.contains(",") || hasUnmarked) ? DecimalMark.COMMA : DecimalMark.POINT;
    }
}
