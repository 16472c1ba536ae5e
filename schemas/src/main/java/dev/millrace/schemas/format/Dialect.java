package dev.millrace.schemas.format;

import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.Warnings;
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
        @Nullable Charset encoding,
        Quote quote) {
    public static final Dialect ANY = new Dialect(null, "", null, List.of(), null);

    public Dialect(
            @Nullable Format format,
            String items,
            @Nullable Character delimiter,
            List<String> header,
            @Nullable Charset encoding) {
        this(format, items, delimiter, header, encoding, Quote.DOUBLE);
    }

    /** This dialect, with a format from elsewhere if it has none. */
    public Dialect orFormat(Optional<Format> implied) {
        return format != null ? this : withFormat(implied.orElse(null));
    }

    public Dialect withFormat(@Nullable Format other) {
        return new Dialect(other, items, delimiter, header, encoding, quote);
    }

    public Dialect withQuote(Quote other) {
        return new Dialect(format, items, delimiter, header, encoding, other);
    }

    /** Starts to read a stream whose warnings nobody needs, or another reader gives. */
    public Framer framer(InputStream in, String name, List<Field> fields, ByteSize maxSize) throws IOException {
        return framer(in, name, fields, maxSize, Warnings.discarding());
    }

    /** Starts to read a stream, with one warning for each cause in the streams of this name. */
    public Framer framer(InputStream in, String name, List<Field> fields, ByteSize maxSize, Warnings warnings)
            throws IOException {
        return framer(in, name, fields, maxSize, InputWarnings.oncePer(name, warnings));
    }

    /**
     * Starts to read a stream, which may be gzipped. Its records need not all have the same layout.
     *
     * @param name what messages call the stream
     * @param fields the fields that are wanted from it
     * @throws MillraceException here or from the framer, if the stream as a whole cannot give those fields
     */
    public Framer framer(InputStream in, String name, List<Field> fields, ByteSize maxSize, InputWarnings warnings)
            throws IOException {
        Decoding.Text text = Decoding.toUtf8(Decoding.unzipped(in), encoding, name);
        Framer framer = framer(new Window(text.utf8(), maxSize, 1), name, fields, warnings);
        EncodingCheck check = new EncodingCheck(text.decodedAs(), warnings);
        return () -> {
            Frame frame = framer.next();
            if (frame != null) {
                check.inspect(frame);
            }
            return frame;
        };
    }

    private Framer framer(Window window, String name, List<Field> fields, InputWarnings warnings) throws IOException {
        if (!items.isEmpty()) {
            return new ItemsFramer(window, name, items, warnings);
        }
        Format known = format != null ? format : Format.ofStart(window.buffered());
        return switch (known) {
            case CSV -> new CsvFramer(window, name, this, fields, warnings);
            case JSON -> new JsonFramer(window, name, fields, warnings, true);
            case NMEA, FORM -> new LineFramer(window, Lines.ofFile(withFormat(known), name, fields, warnings));
        };
    }
}
