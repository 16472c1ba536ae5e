package dev.millrace.formats;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.partitioningBy;

import dev.millrace.schemas.MillraceException;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.io.PushbackReader;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/** Takes off what may be wrapped around a stream's text: gzip, and an encoding other than UTF-8. */
public final class TextDecoding {
    private static final int MARK_BYTES = 4;
    private static final Map<String, String> BINARY_FILES = Map.of(
            "PK\3\4",
            "a zip archive or an Excel workbook",
            "\320\317\21\340",
            "an Excel workbook",
            "PAR1",
            "a Parquet file",
            "%PDF",
            "a PDF document");

    private static final int MAX_SAMPLE_BYTES = 64 * 1024;

    static final Charset WINDOWS = Charset.forName("windows-1252");
    /** What other encodings look like in Windows-1252: runs of accents, bytes that it lacks, or pieces of UTF-8. */
    private static final Pattern NOT_WESTERN =
            Pattern.compile("\\P{ASCII}{4}|(?<![A-Za-z])\\P{ASCII}{3}(?![A-Za-z])|\uFFFD|[ÂÃ][\u00A1-\u00BF]");

    public static final String DOUBTFUL = "is neither UTF-8 nor, it seems, Windows-1252; set the source's \"encoding\"";

    private TextDecoding() {}

    /** The text of a stream that is not compressed, without its byte-order mark. */
    public static Reader reader(InputStream in, @Nullable Charset encoding, String name) throws IOException {
        PushbackReader text = new PushbackReader(
                new InputStreamReader(toUtf8(in, encoding, name).utf8(), UTF_8));
        int first = text.read();
        if (first >= 0 && first != '\uFEFF') {
            text.unread(first);
        }
        return text;
    }

    /** The stream, decompressed if it starts as gzip does. */
    public static InputStream unzipped(InputStream in) throws IOException {
        PushbackInputStream stream = new Peekable(in);
        if (!peek(stream).startsWith("\37\213")) {
            return stream;
        }
        return new GZIPInputStream(
                new FilterInputStream(stream) {
                    /** GZIPInputStream would take a pause between two members for the end. */
                    @Override
                    public int available() {
                        return 1;
                    }
                },
                1 << 16);
    }

    /** A stream in UTF-8, and the encoding that it has been turned from. */
    record Text(InputStream utf8, Charset decodedAs) {}

    static Text toUtf8(InputStream in, @Nullable Charset declared, String name) throws IOException {
        PushbackInputStream stream = new Peekable(in);
        String start = peek(stream);
        if (BINARY_FILES.containsKey(start)) {
            throw new MillraceException(name + " is " + BINARY_FILES.get(start) + "; save it as CSV or JSON");
        }
        Charset charset = declared != null ? declared : unicodeOf(start);
        return new Text(charset.equals(UTF_8) ? stream : new Transcoded(stream, charset), charset);
    }

    /** UTF-16 is known by its byte-order mark, or by its zeros. Single bytes are left for the parsers to judge. */
    private static Charset unicodeOf(String start) {
        if (start.equals("\377\376\0\0") || start.equals("\0\0\376\377")) {
            return Charset.forName("UTF-32");
        }
        return start.matches("(?s)\377\376.*|[^\0]\0[^\0]\0")
                ? UTF_16LE
                : start.matches("(?s)\376\377.*|\0[^\0]\0[^\0]") ? UTF_16BE : UTF_8;
    }

    /**
     * A guess at the {@code encoding} for text that starts with these bytes, which may stop inside a character. It is
     * empty if the text needs none: it is Unicode, or in at least as many lines UTF-8 as not.
     */
    public static Optional<Charset> likelyEncoding(byte[] start) {
        String bytes = new String(start, ISO_8859_1);
        if (!unicodeOf(bytes.substring(0, Math.min(start.length, MARK_BYTES))).equals(UTF_8)
                || isUtf8ButForItsEnd(start)) {
            return Optional.empty();
        }
        Map<Boolean, List<byte[]>> lines = bytes.lines()
                .map(line -> line.getBytes(ISO_8859_1))
                .filter(line -> !ByteSearch.isAscii(line))
                .collect(partitioningBy(TextDecoding::isUtf8));
        List<byte[]> others = lines.getOrDefault(false, List.of());
        if (others.size() <= lines.getOrDefault(true, List.of()).size()) {
            return Optional.empty();
        }
        ByteArrayOutputStream sample = new ByteArrayOutputStream();
        others.stream().takeWhile(line -> sample.size() < MAX_SAMPLE_BYTES).forEach(line -> {
            sample.writeBytes(line);
            sample.write('\n');
        });
        return Optional.of(EncodingDetector.likeliest(sample.toByteArray()));
    }

    /** Whether it is UTF-8 that stops inside a character. One odd byte after plain ASCII is more likely an accent. */
    private static boolean isUtf8ButForItsEnd(byte[] bytes) {
        ByteBuffer in = ByteBuffer.wrap(bytes);
        CharBuffer out = CharBuffer.allocate(bytes.length);
        return !UTF_8.newDecoder().decode(in, out, false).isError() && out.position() < bytes.length - 1;
    }

    private static String peek(PushbackInputStream stream) throws IOException {
        byte[] start = stream.readNBytes(MARK_BYTES);
        stream.unread(start);
        return new String(start, ISO_8859_1);
    }

    /** Text that is UTF-8, or else Windows-1252, which is what spreadsheets write and is almost never valid UTF-8. */
    public static String text(byte[] bytes, int start, int end) {
        String text = new String(bytes, start, end - start, UTF_8);
        return isUtf8(text, bytes, start, end) ? text : new String(bytes, start, end - start, WINDOWS);
    }

    /** The same, or null if the text is more likely in some other encoding. */
    public static @Nullable String sureText(byte[] bytes, int start, int end) {
        String text = new String(bytes, start, end - start, UTF_8);
        if (isUtf8(text, bytes, start, end)) {
            return text;
        }
        String western = new String(bytes, start, end - start, WINDOWS);
        return NOT_WESTERN.matcher(western).find() ? null : western;
    }

    static boolean isUtf8(byte[] bytes) {
        return isUtf8(new String(bytes, UTF_8), bytes, 0, bytes.length);
    }

    private static boolean isUtf8(String decoded, byte[] bytes, int start, int end) {
        return decoded.indexOf('\uFFFD') < 0
                || ByteBuffer.wrap(bytes, start, end - start).equals(UTF_8.encode(decoded));
    }

    /** Gives what was peeked at without waiting for more, as a stream that is still being written may have none. */
    private static final class Peekable extends PushbackInputStream {
        Peekable(InputStream in) {
            super(in, MARK_BYTES);
        }

        @Override
        public int read(byte[] into, int offset, int length) throws IOException {
            int peeked = buf.length - pos;
            return super.read(into, offset, peeked > 0 && in.available() == 0 ? Math.min(length, peeked) : length);
        }
    }

    /** Reads no further ahead than it must, and loses nothing if the stream below throws and later has more. */
    private static final class Transcoded extends InputStream {
        private final InputStream encoded;
        private final Reader reader;
        private final char[] chars = new char[8192];
        private ByteArrayInputStream ready = new ByteArrayInputStream(new byte[0]);

        Transcoded(InputStream in, Charset charset) {
            encoded = in;
            reader = new InputStreamReader(
                    new FilterInputStream(in) {
                        @Override
                        public int available() {
                            return 0;
                        }
                    },
                    charset);
        }

        @Override
        public int available() throws IOException {
            return ready.available() > 0 || reader.ready() || encoded.available() > 0 ? 1 : 0;
        }

        @Override
        public int read() throws IOException {
            byte[] one = new byte[1];
            return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
        }

        @Override
        public int read(byte[] into, int offset, int length) throws IOException {
            if (ready.available() == 0) {
                ready = new ByteArrayInputStream(new String(chars, 0, Math.max(0, reader.read(chars))).getBytes(UTF_8));
            }
            return ready.read(into, offset, length);
        }
    }
}
