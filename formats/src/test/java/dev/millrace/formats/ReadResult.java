package dev.millrace.formats;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.record.Layout;
import dev.millrace.schemas.record.Origin;
import dev.millrace.schemas.record.RawRecord;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** What a user sees of an input: its rows, its rejects and its warnings. Layouts go through their stored form. */
public record ReadResult(List<String> rows, List<String> rejects, List<String> warnings) {
    public ReadResult() {
        this(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
    }

    /** Single quotes stand for double ones. */
    public static byte[] bytes(String text) {
        return text.replace('\'', '"').getBytes(UTF_8);
    }

    public static Dialect items(String path) {
        return new Dialect(null, path, null, List.of(), null);
    }

    public static ReadResult of(String text, Dialect dialect, String fields) {
        return of(bytes(text), dialect, fields);
    }

    public static ReadResult of(byte[] bytes, Dialect dialect, String fields) {
        return of(new ByteArrayInputStream(bytes), dialect, ParsedInput.fields(fields));
    }

    public static ReadResult of(InputStream in, Dialect dialect, List<Field> fields) {
        ReadResult reading = new ReadResult();
        RecordParsers parsers = new RecordParsers(fields);
        try {
            Framer framer = dialect.framer(in, "in", fields, ParsedInput.MAX_SIZE, new Warnings(reading.warnings::add));
            while (true) {
                try {
                    Frame frame = framer.next();
                    if (frame == null) {
                        return reading;
                    }
                    reading.add(frame, parsers, fields);
                } catch (Pause pause) {
                    assertThat(in).isInstanceOf(Trickle.class);
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static ReadResult ofLines(Dialect dialect, String fieldNames, String... sent) {
        ReadResult reading = new ReadResult();
        List<Field> fields = ParsedInput.fields(fieldNames);
        LineReader lines =
                dialect.lineReader("peer", fields, InputWarnings.oncePer("tcp", new Warnings(reading.warnings::add)));
        for (int i = 0; i < sent.length; i++) {
            lines.accept(bytes(sent[i]), i + 1, frame -> reading.add(frame, new RecordParsers(fields), fields));
        }
        return reading;
    }

    public void add(Frame frame, RecordParsers parsers, List<Field> fields) {
        RawRecord record = frame.record();
        Layout layout = record.origin().layout();
        Object[] values = new Object[fields.size()];
        Problem problem = frame.problem() != null
                ? frame.problem()
                : parsers.parse(new RawRecord(new Origin("in", layout), record.line(), record.bytes()), values);
        if (problem == null) {
            rows.add(Stream.of(values).map(String::valueOf).collect(joining("|")));
        } else {
            rejects.add(record.line() + ": " + problem.detail());
        }
    }

    /** The rows of an input that has nothing wrong with it. */
    public List<String> cleanRows() {
        assertThat(rejects).isEmpty();
        assertThat(warnings).isEmpty();
        return rows;
    }

    private static final class Pause extends IOException {
        private static final long serialVersionUID = 1;
    }

    /** A file that is being written: after its first few bytes, it has nothing more before each one. */
    public static final class Trickle extends InputStream {
        private static final int AT_ONCE = 4;

        private final byte[] bytes;
        private int next;
        private boolean paused;

        public Trickle(byte[] bytes) {
            this.bytes = bytes;
        }

        @Override
        public int read() throws IOException {
            paused = next >= AT_ONCE && next < bytes.length && !paused;
            if (paused) {
                throw new Pause();
            }
            return next < bytes.length ? bytes[next++] & 0xFF : -1;
        }

        @Override
        public int read(byte[] into, int offset, int length) throws IOException {
            int b = length == 0 ? 0 : read();
            if (length > 0 && b >= 0) {
                into[offset] = (byte) b;
            }
            return b < 0 ? -1 : Math.min(length, 1);
        }
    }
}
