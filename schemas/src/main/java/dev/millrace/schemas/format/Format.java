package dev.millrace.schemas.format;

import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.field.Field;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** The formats that a stream of records can have. */
public enum Format {
    CSV,
    JSON;

    /** The format that a file's extension implies. */
    public static Optional<Format> ofFile(Path file) {
        String name = file.toString().toLowerCase(Locale.ROOT);
        return switch (name.substring(name.lastIndexOf('.') + 1)) {
            case "csv", "tsv" -> Optional.of(CSV);
            case "json", "jsonl", "ndjson" -> Optional.of(JSON);
            default -> Optional.empty();
        };
    }

    /**
     * Starts to read a stream.
     *
     * @param name what messages call the stream
     * @param fields the fields that are wanted from it
     * @throws MillraceException if the stream as a whole cannot give those fields
     */
    public Framer framer(InputStream in, String name, List<Field> fields, ByteSize maxSize) throws IOException {
        Window window = new Window(in, (int) maxSize.bytes());
        return switch (this) {
            case CSV -> new CsvFramer(window, name, fields);
            case JSON -> new JsonFramer(window, name);
        };
    }
}
