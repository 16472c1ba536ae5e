package dev.millrace.formats.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.field.FieldReader;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.field.InvalidValueException;
import dev.millrace.schemas.field.TimeFormat;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Any text, with any format after a {@code |}, is refused or gives a time that can be stored. ISO 8601 is read as
 * {@code java.time} reads it.
 */
class TimesFuzzTest extends FuzzTarget {
    private static final ZoneId ZONE = ZoneId.of("Europe/London");
    private static final Instant EARLIEST = Instant.parse("0001-01-01T00:00:00Z");
    private static final Instant END = Instant.parse("+10000-01-01T00:00:00Z");

    @Override
    List<String> seeds() {
        return List.of(
                "2024-06-10T06:13:20.123456789+02:00",
                "2024-06-10T23:13:20-03:30",
                "9999-12-31T23:59:59Z",
                "2024-06-10t06:13-02:00:30",
                "0001-01-01T00:00-01:30",
                "2016-12-31 23:59:60 UTC",
                "2024-03-31 24:00:00 BST",
                "2024-06-10 09:00:00.5 +0100 BST m=+0.01",
                "20241027T013000[Europe/Paris]",
                "Mon, 10 Jun 2024 8:00 pm GMT+0100 (British Summer Time)",
                "Mon Jun  3 08:00:00 CEST 2024",
                "13/04/2021",
                "/Date(-1718006400000+0200)/",
                "1718006400000.5",
                "1.7e9",
                "0000-00-00 00:00:00",
                "1|yyyyyyyyyyyyydd/M",
                "1|yyyy-MM-ppdHH",
                "10/06/24 24:00|dd/MM/yy HH:mm",
                "2024-06-10 09:00:60 IST|yyyy-MM-dd[ HH:mm:ss[ z]]",
                "2024-W24-2 8 PM +02|YYYY-'W'ww-e h a X",
                "2024162 08:00 Pacific Standard Time|uuuuDDD HH:mm zzzz");
    }

    @Override
    void check(byte[] input) {
        String[] textAndFormat = new String(input, UTF_8).split("\\|", 2);
        String text = textAndFormat[0];
        List<TimeFormat> formats = new ArrayList<>(List.of(new TimeFormat(null, ZONE, null)));
        for (TimeFormat.Unit unit : TimeFormat.Unit.values()) {
            formats.add(new TimeFormat(null, ZONE, unit));
        }
        if (textAndFormat.length == 2) {
            compiled(textAndFormat[1]).ifPresent(pattern -> formats.add(new TimeFormat(pattern, ZONE, null)));
        }
        for (TimeFormat format : formats) {
            if (read(text, FieldType.TIMESTAMP, format) instanceof Instant time) {
                assertThat(time).isAfterOrEqualTo(EARLIEST).isBefore(END);
                assertThat(TimeFormat.ofMicros(TimeFormat.toMicros(time))).isEqualTo(time);
                assertThat(read(time.toString(), FieldType.TIMESTAMP, TimeFormat.ANY))
                        .isEqualTo(time);
            }
            if (read(text, FieldType.DATE, format) instanceof LocalDate date) {
                assertThat(date.getYear()).isBetween(1, 9999);
            }
        }
        iso(text).ifPresent(time -> {
            assertThat(read(text, FieldType.TIMESTAMP, formats.get(0)))
                    .isEqualTo(time.toInstant().truncatedTo(ChronoUnit.MICROS));
            assertThat(read(text, FieldType.DATE, formats.get(0))).isEqualTo(time.toLocalDate());
        });
    }

    private static Optional<DateTimeFormatter> compiled(String format) {
        try {
            return Optional.of(TimeFormat.compile(format));
        } catch (IllegalArgumentException refused) {
            return Optional.empty();
        }
    }

    /** Java also takes a point with no digits after it, which ISO 8601 does not. */
    private static Optional<OffsetDateTime> iso(String text) {
        try {
            return Optional.of(OffsetDateTime.parse(text))
                    .filter(time -> text.matches("\\d{4}-[^.]*(\\.\\d.*)?"))
                    .filter(time -> time.getYear() > 0
                            && !time.toInstant().isBefore(EARLIEST)
                            && time.toInstant().isBefore(END));
        } catch (DateTimeException e) {
            return Optional.empty();
        }
    }

    /** The value, or the complaint. */
    private static Object read(String text, FieldType type, TimeFormat format) {
        try {
            return new FieldReader(new Field("at", type, "at", false, null, null, format, Field.DecimalMark.EITHER))
                    .fromText(text);
        } catch (InvalidValueException e) {
            return e;
        }
    }
}
