package dev.millrace.formats.nmea;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Reason;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.field.InvalidValueException;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** NMEA 0183's "recommended minimum" sentence, from any talker, perhaps with a device's ID before it. */
public final class RmcSentence {
    /** What a sentence gives. */
    public static final List<Column> COLUMNS = List.of(
            new Column("device", FieldType.TEXT),
            new Column("time", FieldType.TIMESTAMP),
            new Column("valid", FieldType.BOOLEAN),
            new Column("latitude", FieldType.DOUBLE),
            new Column("longitude", FieldType.DOUBLE),
            new Column("speed_knots", FieldType.DOUBLE),
            new Column("course", FieldType.DOUBLE));

    /** A talker that starts with P is a maker's own, as in Garmin's $PGRMC, which is something else. */
    static final Pattern START = Pattern.compile("\\$[A-OQ-Z][A-Z0-9]RMC\\b");

    private static final int FIELDS_THROUGH_DATE = 10;
    private static final Pattern ID = Pattern.compile("[\\s,;:|]*+([\\x21-\\x7e]{1,64}?)[\\s,;:|]*+");
    private static final Pattern ANGLE = Pattern.compile("(\\d{1,3})([0-5]\\d(?:\\.\\d*)?)");
    private static final Pattern DATE_AND_TIME =
            Pattern.compile("(\\d\\d)(\\d\\d)(\\d\\d) (\\d\\d)(\\d\\d)(\\d\\d)(\\.\\d{1,9})?");

    private RmcSentence() {}

    /** The ID in text that stands before a sentence or on a login line. Line noise is none. */
    static Optional<String> idIn(String text) {
        return Optional.of(ID.matcher(text)).filter(Matcher::matches).map(id -> id.group(1));
    }

    static @Nullable Problem read(byte[] record, String usualDevice, BiConsumer<String, String> values) {
        String line = new String(record, ISO_8859_1);
        Matcher start = START.matcher(line);
        if (!start.find()) {
            return malformed("the line is not an NMEA sentence");
        }
        values.accept("device", idIn(line.substring(0, start.start())).orElse(usualDevice));
        int star = line.indexOf('*', start.start());
        String body = line.substring(start.start() + 1, star < 0 ? line.length() : star);
        String computed =
                HexFormat.of().withUpperCase().toHexDigits((byte) body.chars().reduce(0, (a, b) -> a ^ b));
        String given = star < 0 ? computed : line.substring(star + 1, Math.min(star + 3, line.length()));
        if (!given.equalsIgnoreCase(computed)) {
            return malformed("the checksum is " + Problem.quote(given) + ", but the sentence adds up to " + computed);
        }
        String[] parts = body.strip().split(",", FIELDS_THROUGH_DATE + 1);
        return parts.length < FIELDS_THROUGH_DATE
                ? malformed("the sentence ends before its date")
                : readFields(parts, values);
    }

    private static @Nullable Problem readFields(String[] parts, BiConsumer<String, String> values) {
        if (!parts[2].matches("[AV]")) {
            return malformed("the status is " + Problem.quote(parts[2]) + ", not A or V");
        }
        boolean valid = parts[2].equals("A");
        values.accept("valid", String.valueOf(valid));
        values.accept("speed_knots", parts[7]);
        values.accept("course", parts[8]);
        try {
            values.accept("time", time(parts[9], parts[1]));
            values.accept("latitude", valid ? degrees(parts[3], parts[4], "N", "S", 90) : "");
            values.accept("longitude", valid ? degrees(parts[5], parts[6], "E", "W", 180) : "");
            return null;
        } catch (InvalidValueException e) {
            return e.in("the sentence");
        }
    }

    /** GPS time began in 1980, which settles the century. */
    private static String time(String date, String time) throws InvalidValueException {
        if (date.isEmpty() || time.isEmpty()) {
            return "";
        }
        Matcher parts = DATE_AND_TIME.matcher(date + " " + time);
        if (!parts.matches()) {
            throw new InvalidValueException(
                    Reason.INVALID_VALUE,
                    Problem.quote(date + " " + time) + " is not a date and a time as ddmmyy hhmmss");
        }
        String century = parts.group(3).compareTo("80") < 0 ? "20" : "19";
        return parts.replaceFirst(century + "$3-$2-$1T$4:$5:$6$7Z");
    }

    private static String degrees(String angle, String side, String positive, String negative, int limit)
            throws InvalidValueException {
        if (angle.isEmpty()) {
            return "";
        }
        Matcher parts = ANGLE.matcher(angle);
        double degrees = parts.matches()
                ? Integer.parseInt(parts.group(1)) + Double.parseDouble(parts.group(2)) / 60
                : Double.MAX_VALUE;
        if (degrees > limit || !(side.equals(positive) || side.equals(negative))) {
            throw new InvalidValueException(
                    Reason.INVALID_VALUE,
                    "%s is not up to %d degrees and minutes, then %s or %s"
                            .formatted(Problem.quote(angle + "," + side), limit, positive, negative));
        }
        return String.valueOf(side.equals(negative) ? 0 - degrees : degrees);
    }

    private static Problem malformed(String detail) {
        return new Problem(Reason.MALFORMED, detail);
    }
}
