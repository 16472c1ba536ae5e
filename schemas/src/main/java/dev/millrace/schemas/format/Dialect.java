package dev.millrace.schemas.format;

import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.field.Field;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a source says of its input. Whatever it leaves out is told from the input itself.
 *
 * @param items the dotted path to the array of records in a JSON document; empty if they are at the top
 * @param header the names of the columns, for CSV that has no header of its own
 */
public record Dialect(
        @Nullable Format format,
        String items,
        @Nullable Character delimiter,
        List<String> header,
        @Nullable Charset encoding) {
    public static final Dialect ANY = new Dialect(null, "", null, List.of(), null);

    /** This dialect, with a format from elsewhere if it has none. */
    public Dialect orFormat(Optional<Format> implied) {
        return format != null ? this : withFormat(implied.orElse(null));
    }

    public Dialect withFormat(@Nullable Format other) {
        return new Dialect(other, items, delimiter, header, encoding);
    }

    /**
     * Starts to read a stream, which may be gzipped.
     *
     * @param name what messages call the stream
     * @param fields the fields that are wanted from it
     * @throws MillraceException if the stream as a whole cannot give those fields
     */
    public Framer framer(InputStream in, String name, List<Field> fields, ByteSize maxSize) throws IOException {
        InputStream text = Decoding.toUtf8(Decoding.unzipped(in), encoding, name);
        if (!items.isEmpty()) {
            return JsonFramer.ofItems(text, items, name, maxSize);
        }
        Window window = new Window(text, maxSize, 1);
        Format known = format != null ? format : Format.ofStart(window.buffered());
        return switch (known) {
            case CSV -> new CsvFramer(window, name, this, fields);
            case JSON -> new JsonFramer(window, name, false);
            case NMEA, FORM -> new LineFramer(window, Lines.ofFile(withFormat(known), name, fields));
        };
    }
}
