package dev.millrace.schemas.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Shows input as the framers and parsers see it, to a caller that has no fields to read it by yet. */
public final class Inspection {
    private Inspection() {}

    /** The text of a stream that is not compressed, without its byte-order mark. */
    public static Reader text(InputStream in, @Nullable Charset encoding, String name) throws IOException {
        PushbackReader text = new PushbackReader(
                new InputStreamReader(Decoding.toUtf8(in, encoding, name).utf8(), UTF_8));
        int first = text.read();
        if (first >= 0 && first != '\uFEFF') {
            text.unread(first);
        }
        return text;
    }

    /** The format that a source would tell from text that starts like this. */
    public static Format format(String start) {
        return Format.ofStart(start.getBytes(UTF_8));
    }

    /** Every cell of a row, trimmed; none if its quoting is broken. */
    public static List<String> cells(Layout.Csv layout, byte[] row) {
        return layout.cells().texts(row);
    }
}
