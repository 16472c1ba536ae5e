package dev.millrace.schemas.pipeline;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.schemas.Problem;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.field.FieldReader;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.field.InvalidValueException;
import dev.millrace.schemas.field.JsonPath;
import dev.millrace.schemas.field.TimeFormat;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** Reads field definitions, wherever they stand, and sees that no two columns share a name. */
final class ColumnsReader {
    private static final int MAX_COLUMNS = 1000;
    private static final int MAX_NAME_BYTES = 63; // PostgreSQL would silently cut a longer name.
    private static final Pattern ISO_DATE = Pattern.compile("\\d{4}-\\d\\d-\\d\\d");
    private static final Set<String> RESERVED = Set.of("_position", "_late");

    private final Map<String, Location> declared = new LinkedHashMap<>();

    /** The names so far. */
    List<String> names() {
        return List.copyOf(declared.keySet());
    }

    static void checkIdentifier(String name, Setting at) {
        if (name.isBlank()
                || name.getBytes(UTF_8).length > MAX_NAME_BYTES
                || name.chars().anyMatch(Character::isISOControl)) {
            throw at.error("a name must have 1 to " + MAX_NAME_BYTES + " bytes, and no control characters");
        }
    }

    void declare(String name, Setting at) {
        checkIdentifier(name, at);
        if (RESERVED.contains(name)) {
            throw at.error("Millrace adds a column of this name; choose another, and use \"from\"");
        }
        Location earlier = declared.put(name, at.location());
        if (earlier != null) {
            throw at.error("line " + earlier.line() + " has a field of this name; choose another, and use \"from\"");
        }
        if (declared.size() > MAX_COLUMNS) {
            throw at.error("a pipeline may have at most " + MAX_COLUMNS + " fields");
        }
    }

    List<Field> fields(Setting setting) {
        List<Field> fields = new ArrayList<>();
        setting.entries().forEach((name, entry) -> {
            declare(name, entry);
            fields.add(entry.isMapping() ? field(name, entry) : Field.of(name, entry.choice(FieldType.class)));
        });
        if (fields.isEmpty()) {
            throw setting.error("needs at least one field");
        }
        return List.copyOf(fields);
    }

    private static Field field(String name, Setting setting) {
        Section field = setting.section(
                "type", "from", "default", "required", "min", "max", "format", "zone", "unit", "decimal_mark");
        FieldType type = field.require("type").choice(FieldType.class);
        if (!Number.class.isAssignableFrom(type.valueClass())) {
            field.forbid("applies only to long, double and decimal", "min", "max", "decimal_mark");
        }
        if (type != FieldType.TIMESTAMP && type != FieldType.DATE) {
            field.forbid("applies only to timestamp and date", "format", "zone", "unit");
        }
        if (field.find("format").isPresent()) {
            field.forbid("cannot be set together with format", "unit");
        }
        BigDecimal min = field.orNull("min", Setting::number);
        BigDecimal max = field.orNull("max", Setting::number);
        if (min != null && max != null && min.compareTo(max) > 0) {
            throw setting.error("min is above max");
        }
        Field read = new Field(
                name,
                type,
                field.get("from", ColumnsReader::path, name),
                field.get("required", Setting::flag, false),
                min,
                max,
                new TimeFormat(
                        field.orNull("format", ColumnsReader::pattern),
                        field.get("zone", ColumnsReader::zone, ZoneOffset.UTC),
                        field.orNull("unit", unit -> unit.choice(TimeFormat.Unit.class))),
                field.get("decimal_mark", mark -> mark.choice(Field.DecimalMark.class), Field.DecimalMark.EITHER));
        return field.get("default", value -> read.withDefault(defaultValue(read, value)), read);
    }

    private static String path(Setting setting) {
        String path = setting.text();
        if (!JsonPath.isWithinLimits(path)) {
            throw setting.error(
                    "may have at most " + JsonPath.MAX_LENGTH + " characters and " + JsonPath.MAX_STEPS + " steps");
        }
        return path;
    }

    private static Object defaultValue(Field field, Setting setting) {
        FieldReader reader = new FieldReader(field);
        try {
            Object value = field.type() == FieldType.JSON && !setting.isScalar()
                    ? reader.fromObject(setting.tree())
                    : setting.isNumber() ? reader.fromPlain(setting.text()) : reader.fromText(setting.text());
            if (value == null) {
                throw setting.error(Problem.quote(setting.text()) + " is read as null; leave the default out");
            }
            return value;
        } catch (InvalidValueException e) {
            return isoTime(field, setting).orElseThrow(() -> setting.error(String.valueOf(e.getMessage())));
        }
    }

    /** The default of a field that has a format may be written without it. */
    private static Optional<Object> isoTime(Field field, Setting setting) {
        if (field.time().pattern() == null || !ISO_DATE.matcher(setting.text()).lookingAt()) {
            return Optional.empty();
        }
        TimeFormat anySpelling = new TimeFormat(null, field.time().zone(), null);
        Field plain = new Field(
                field.name(), field.type(), field.from(), false, null, null, anySpelling, field.decimalMark());
        try {
            return Optional.ofNullable(new FieldReader(plain).fromText(setting.text()));
        } catch (InvalidValueException e) {
            return Optional.empty();
        }
    }

    private static DateTimeFormatter pattern(Setting setting) {
        try {
            return TimeFormat.compile(setting.text());
        } catch (IllegalArgumentException e) {
            throw setting.error(Problem.oneLine(String.valueOf(e.getMessage())));
        }
    }

    private static ZoneId zone(Setting setting) {
        try {
            return ZoneId.of(setting.text());
        } catch (DateTimeException e) {
            throw setting.error(Problem.quote(setting.text()) + " is not a zone such as Europe/Berlin or +02:00");
        }
    }
}
