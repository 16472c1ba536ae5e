package dev.millrace.producer.poll;

import dev.millrace.formats.Frame;
import dev.millrace.formats.RecordParsers;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.field.FieldReader;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.field.InvalidValueException;
import java.math.BigDecimal;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The greatest value of {@code since.from}, during one pass through a list's pages.
 *
 * <p>Many servers send the records that have exactly the value that they were given, so those are remembered with it.
 */
final class SinceValue {
    private static final int MAX_TIES = 10_000;
    private static final int MAX_LENGTH = 200;
    private static final Duration CLOCK_TOLERANCE = Duration.ofDays(1);
    private static final Pattern NUMBER = Pattern.compile("-?\\d+(\\.\\d+)?([eE][+-]?\\d{1,3})?");

    /**
     * A value as it is stored.
     *
     * @param value as its record spelled it
     * @param ties the digests of the published records that have that value
     */
    record Stored(String value, Set<String> ties) {}

    /** Times are compared as times, numbers as numbers, and all else as text. Any time is above what is not one. */
    private record Value(
            String text,
            @Nullable BigDecimal number,
            @Nullable Instant time) {
        int compareWith(Value other) {
            if (time != null && other.time != null) {
                return time.compareTo(other.time);
            }
            if (time != null || other.time != null) {
                return time != null ? 1 : -1;
            }
            return number != null && other.number != null ? number.compareTo(other.number) : text.compareTo(other.text);
        }
    }

    private final SinceSpec spec;
    private final BiConsumer<String, String> warn;
    private final FieldReader times;
    private final RecordParsers parsers;
    private final @Nullable Value sent;
    private final Set<String> published;
    private final Set<String> ties;
    private @Nullable Value greatest;

    /**
     * @param fields if one of them reads the same value as a time, its format and zone apply here too
     * @param warn takes a cause and a complaint
     */
    SinceValue(SinceSpec spec, @Nullable Stored stored, List<Field> fields, BiConsumer<String, String> warn) {
        this.spec = spec;
        this.warn = warn;
        this.parsers = new RecordParsers(List.of(Field.of(spec.from(), FieldType.TEXT)));
        this.times = new FieldReader(fields.stream()
                .filter(field -> field.from().equals(spec.from()))
                .filter(field -> field.type() == FieldType.TIMESTAMP
                        || (field.type() == FieldType.DATE && field.time().pattern() != null))
                .findFirst()
                .orElse(Field.of(spec.from(), FieldType.TIMESTAMP)));
        this.sent = stored == null ? null : valueOf(stored.value());
        this.published = stored == null ? Set.of() : stored.ties();
        this.ties = new TreeSet<>(published);
        this.greatest = sent;
    }

    String from() {
        return spec.from();
    }

    /** The URL that asks for what came after the stored value. */
    URI addTo(URI list) {
        String value = sent == null ? spec.start() : sent.text();
        return value == null ? list : UrlQuery.with(list, spec.param(), value);
    }

    /** False for a record that has the stored value and was published before. */
    boolean isNew(Frame frame) {
        return published.isEmpty()
                || !published.contains(Digests.brief(frame.record().bytes()));
    }

    void see(Frame frame) {
        Value value = valueIn(frame);
        if (value == null) {
            warn("has a record with no usable value at %s (since.from), so the server may send it again or never");
        } else if (value.time() != null && value.time().isAfter(Instant.now().plus(CLOCK_TOLERANCE))) {
            warn("has a record whose %s is in the future; it is published, but since does not move to it");
        } else if (sent != null && value.compareWith(sent) < 0) {
            warn("has records whose %s is below the value that was sent, so rows may repeat; check since.param");
        } else {
            raiseTo(value, frame);
        }
    }

    private void raiseTo(Value value, Frame frame) {
        int order = greatest == null ? 1 : value.compareWith(greatest);
        if (order > 0) {
            greatest = value;
            ties.clear();
        }
        if (order >= 0 && ties.size() < MAX_TIES) {
            ties.add(Digests.brief(frame.record().bytes()));
        } else if (order == 0) {
            warn("has more than " + MAX_TIES + " records with the same %s, so some may be published again");
        }
    }

    /** The value to store once every page has been published. */
    @Nullable
    Stored reached() {
        return greatest == null ? null : new Stored(greatest.text(), new TreeSet<>(ties));
    }

    private @Nullable Value valueIn(Frame frame) {
        @Nullable Object[] values = new Object[1];
        boolean sound = frame.problem() == null && parsers.parse(frame.record(), values) == null;
        return sound
                        && values[0] instanceof String text
                        && text.length() <= MAX_LENGTH
                        && !FieldReader.spellsNull(text.strip())
                ? valueOf(text.strip())
                : null;
    }

    private Value valueOf(String text) {
        if (times.field().time().pattern() == null && NUMBER.matcher(text).matches()) {
            return new Value(text, new BigDecimal(text), null);
        }
        try {
            Object time = times.fromText(text);
            return new Value(
                    text,
                    null,
                    time instanceof LocalDate day
                            ? day.atStartOfDay(ZoneOffset.UTC).toInstant()
                            : (Instant) time);
        } catch (InvalidValueException notATime) {
            return new Value(text, null, null);
        }
    }

    private void warn(String complaint) {
        warn.accept(complaint, "the list " + complaint.replace("%s", Problem.quote(spec.from())));
    }
}
