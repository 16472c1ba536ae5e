package dev.millrace.schemas.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The formats that a stream of records can have. */
public enum Format {
    CSV,
    JSON,
    NMEA,
    /** Query parameters, as in {@code id=7&lat=52.3}. */
    FORM;

    private static final Pattern SENTENCE = Pattern.compile("\\$[A-Z]{2}(RMC|GGA|GSV|GSA|GLL|VTG|TXT),");

    /** The format that a file's extension implies, whether or not {@code .gz} follows it. */
    public static Optional<Format> ofFile(Path file) {
        String name = file.toString().toLowerCase(Locale.ROOT).replaceFirst("\\.gz$", "");
        return switch (name.substring(name.lastIndexOf('.') + 1)) {
            case "csv", "tsv" -> Optional.of(CSV);
            case "json", "jsonl", "ndjson" -> Optional.of(JSON);
            case "nmea" -> Optional.of(NMEA);
            default -> Optional.empty();
        };
    }

    /** The format that a {@code Content-Type} implies. Clients send the form type by default, so it implies none. */
    public static Optional<Format> ofContentType(@Nullable String contentType) {
        String type =
                requireNonNullElse(contentType, "").toLowerCase(Locale.ROOT).replaceFirst("(?s);.*", "");
        return type.contains("json")
                ? Optional.of(JSON)
                : type.contains("csv") || type.contains("tab-separated") ? Optional.of(CSV) : Optional.empty();
    }

    /** The format that a stream's first bytes suggest. */
    static Format ofStart(byte[] start) {
        String text = new String(start, ISO_8859_1).stripLeading();
        return text.startsWith("{") || text.startsWith("[")
                ? JSON
                : SENTENCE.matcher(text).find() ? NMEA : CSV;
    }
}
