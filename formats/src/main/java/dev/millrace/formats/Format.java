package dev.millrace.formats;

import static java.util.Objects.requireNonNullElse;

import dev.millrace.formats.csv.CsvFormat;
import dev.millrace.formats.form.FormFormat;
import dev.millrace.formats.json.JsonFormat;
import dev.millrace.formats.nmea.NmeaFormat;
import dev.millrace.schemas.record.Layout;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The formats that there are. A constant's name, in lower case, is its {@code format} in the pipeline file. */
@SuppressWarnings("ImmutableEnumChecker") // A RecordFormat has no state.
public enum Format {
    CSV(new CsvFormat()),
    JSON(new JsonFormat()),
    NMEA(new NmeaFormat()),
    FORM(new FormFormat());

    private static final List<Format> ALL = List.of(values());

    private final RecordFormat implementation;

    Format(RecordFormat implementation) {
        this.implementation = implementation;
    }

    RecordFormat implementation() {
        return implementation;
    }

    /** The format that a file's extension implies, whether or not {@code .gz} follows it. */
    public static Optional<Format> ofFile(Path file) {
        String name = file.toString().toLowerCase(Locale.ROOT).replaceFirst("\\.gz$", "");
        String extension = name.substring(name.lastIndexOf('.') + 1);
        return first(format -> format.extensions().contains(extension));
    }

    public static Optional<Format> ofContentType(@Nullable String contentType) {
        String type =
                requireNonNullElse(contentType, "").toLowerCase(Locale.ROOT).replaceFirst("(?s);.*", "");
        return first(format -> format.hasMediaType(type));
    }

    /** The format that a stream's first characters suggest. */
    public static Format ofStart(String start) {
        return first(format -> format.recognizes(start)).orElse(CSV);
    }

    /** The format that gave out a layout, unless that was in a later release. */
    static Optional<RecordFormat> of(Layout layout) {
        return first(format -> format.reads(layout)).map(Format::implementation);
    }

    private static Optional<Format> first(Predicate<RecordFormat> test) {
        return ALL.stream().filter(format -> test.test(format.implementation)).findFirst();
    }
}
