package dev.millrace.schemas.field;

import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import org.jspecify.annotations.Nullable;

/**
 * What a text says about a time, before the field's zone is applied.
 *
 * @param zone the offset or the region that it names, if any
 * @param abbreviation such as {@code BST}, which counts only if there is no {@code zone}
 */
record WrittenTime(
        LocalDate date,
        @Nullable LocalTime time,
        Oddity oddity,
        @Nullable ZoneId zone,
        @Nullable String abbreviation) {

    /** The readings of a clock that {@link LocalTime} cannot hold. */
    enum Oddity {
        NONE,
        /** 24:00, held as 00:00. */
        END_OF_DAY,
        /** Second 60, held as 59. */
        LEAP_SECOND
    }

    static WrittenTime of(LocalDate date) {
        return new WrittenTime(date, null, Oddity.NONE, null, null);
    }

    static WrittenTime of(LocalDateTime local, @Nullable ZoneId zone) {
        return new WrittenTime(local.toLocalDate(), local.toLocalTime(), Oddity.NONE, zone, null);
    }

    /** An instant as the clocks of a zone show it. */
    static WrittenTime at(Instant instant, ZoneId zone) {
        ZoneOffset offset = zone.getRules().getOffset(instant);
        return of(LocalDateTime.ofEpochSecond(instant.getEpochSecond(), instant.getNano(), offset), offset);
    }
}
