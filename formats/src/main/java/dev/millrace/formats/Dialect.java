package dev.millrace.formats;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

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
        TextDecoding.Text text = TextDecoding.toUtf8(TextDecoding.unzipped(in), encoding, name);
        Framer framer = framer(new InputWindow(text.utf8(), maxSize, 1), name, fields, warnings);
        EncodingCheck check = new EncodingCheck(text.decodedAs(), warnings);
        return () -> {
            Frame frame = framer.next();
            if (frame != null) {
                check.inspect(frame);
            }
            return frame;
        };
    }

    private Framer framer(InputWindow window, String name, List<Field> fields, InputWarnings warnings)
            throws IOException {
        Format known = !items.isEmpty()
                ? Format.JSON
                : format != null ? format : Format.ofStart(new String(window.buffered(), ISO_8859_1));
        return known.implementation().framer(window, name, this, fields, warnings);
    }

    /** Starts to read a connection that sends a record a line, which is JSON unless this says otherwise. */
    public LineReader lineReader(String peer, List<Field> fields, InputWarnings warnings) {
        return requireNonNullElse(format, Format.JSON).implementation().lineReader(peer, this, fields, warnings);
    }
}
