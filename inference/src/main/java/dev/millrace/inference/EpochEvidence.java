package dev.millrace.inference;

import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.field.FieldReader;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.field.InvalidValueException;
import dev.millrace.schemas.field.TimeFormat;
import dev.millrace.schemas.field.TimeFormat.Unit;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Finds the unit in which a column's numbers are likely times. No number is likely in two of them. */
final class EpochEvidence {
    private static final LocalDate NEVER = LocalDate.of(9999, 12, 31);

    /** Dates of birth in milliseconds have a few from early in 1970, which look like recent seconds. */
    private static final int ONE_STRAY_IN = 100;

    private final List<Counts> tallies;
    private long values;

    private static final class Counts {
        final Unit unit;
        final FieldReader reader;
        boolean readsAll = true;
        long likely;

        Counts(Unit unit) {
            this.unit = unit;
            TimeFormat time = new TimeFormat(null, ZoneOffset.UTC, unit);
            reader = new FieldReader(
                    new Field("", FieldType.TIMESTAMP, "", false, null, null, time, Field.DecimalMark.EITHER));
        }

        void see(String number) {
            try {
                likely += isLikely(LocalDate.ofInstant((Instant) reader.fromPlain(number), ZoneOffset.UTC)) ? 1 : 0;
            } catch (InvalidValueException e) {
                readsAll = false;
            }
        }

        /** Days stop short of a spreadsheet's, which are counted from 1900. */
        private boolean isLikely(LocalDate day) {
            return day.equals(NEVER) || (day.getYear() >= 1980 && day.getYear() <= (unit == Unit.DAYS ? 2050 : 2100));
        }
    }

    /** Counts of days are small, as many other numbers are, so only a column that is named for a date may have them. */
    EpochEvidence(boolean namesADate) {
        tallies = Arrays.stream(Unit.values())
                .filter(unit -> namesADate || unit != Unit.DAYS)
                .map(Counts::new)
                .toList();
    }

    void see(String number) {
        if (!number.equals("0")) {
            values++;
            tallies.forEach(counts -> counts.see(number));
        }
    }

    /** Whether any value is a likely time, in any unit. */
    boolean hasLikelyTime() {
        return tallies.stream().anyMatch(counts -> counts.likely > 0);
    }

    /** Whether the values are likely times in more than one unit. */
    boolean isMixed() {
        long likely = tallies.stream().mapToLong(counts -> counts.likely).sum();
        return (likely - best().likely) * ONE_STRAY_IN > likely;
    }

    Optional<InferredType> typing() {
        Counts best = best();
        if (!hasLikelyTime() || !best.readsAll || 2 * best.likely < values || isMixed()) {
            return Optional.empty();
        }
        String unit = best.unit.name().toLowerCase(Locale.ROOT);
        return Optional.of(InferredType.of(best.unit == Unit.DAYS ? FieldType.DATE : FieldType.TIMESTAMP, "unit", unit)
                .noting("The unit is guessed from the size of the numbers."));
    }

    private Counts best() {
        return Collections.max(tallies, Comparator.comparingLong(counts -> counts.likely));
    }
}
