package dev.millrace.inference;

import dev.millrace.formats.Dialect;
import dev.millrace.formats.Format;
import dev.millrace.formats.Frame;
import dev.millrace.formats.Framer;
import dev.millrace.formats.TextDecoding;
import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.field.Field;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A data file, which is read from its start as often as there are questions to ask of it. */
record Sample(Path file) {
    /** How many records the fields are inferred from. */
    static final int MAX_RECORDS = 100_000;

    /** No reading goes further than this. */
    static final ByteSize MAX_BYTES = ByteSize.megabytes(256);

    /** The most that {@code record.max_size} can be. */
    static final ByteSize MAX_RECORD_SIZE = ByteSize.megabytes(4);

    private static final int START_LENGTH = 16 * 1024;
    private static final int BLOCK_BYTES = 1 << 20;

    /**
     * How far a reading went.
     *
     * @param whole whether that was to the end
     */
    record Extent(long records, boolean whole) {}

    /** The file's bytes, decompressed. */
    private InputStream open() throws IOException {
        InputStream in = Files.newInputStream(file);
        try {
            return TextDecoding.unzipped(in);
        } catch (IOException e) {
            in.close();
            throw e;
        }
    }

    Reader text(@Nullable Charset encoding) throws IOException {
        InputStream in = open();
        try {
            return TextDecoding.reader(in, encoding, file.toString());
        } catch (IOException | MillraceException e) {
            in.close();
            throw e;
        }
    }

    /** As much of the text as a source tells the format from. */
    String start() throws IOException {
        try (Reader text = text(null)) {
            CharBuffer start = CharBuffer.allocate(START_LENGTH);
            int read = 0;
            while (read >= 0 && start.hasRemaining()) {
                read = text.read(start);
            }
            return start.flip().toString();
        }
    }

    /** The encoding, if it is not Unicode. It is judged where the text first leaves ASCII, which may be far down. */
    Optional<Charset> likelyEncoding() throws IOException {
        try (InputStream in = new BufferedInputStream(open())) {
            for (long read = 0; read < MAX_BYTES.bytes(); read += BLOCK_BYTES) {
                in.mark(2 * BLOCK_BYTES);
                byte[] block = in.readNBytes(BLOCK_BYTES);
                if (block.length < BLOCK_BYTES
                        || IntStream.range(0, BLOCK_BYTES).anyMatch(i -> block[i] <= 0)) {
                    in.reset();
                    return TextDecoding.likelyEncoding(in.readNBytes(2 * BLOCK_BYTES));
                }
            }
            return Optional.empty();
        }
    }

    MillraceException hasNoRecords() {
        return new MillraceException(file + " has no records to infer fields from");
    }

    Extent read(Dialect dialect, List<Field> fields, int maxRecords, Consumer<Frame> reader) throws IOException {
        return read(dialect, fields, MAX_RECORD_SIZE, Warnings.discarding(), maxRecords, reader);
    }

    /** Cuts the file into records as a {@code file} source does. */
    Extent read(
            Dialect dialect,
            List<Field> fields,
            ByteSize maxSize,
            Warnings warnings,
            int maxRecords,
            Consumer<Frame> reader)
            throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            Framer framer =
                    dialect.orFormat(Format.ofFile(file)).framer(in, file.toString(), fields, maxSize, warnings);
            long records = 0;
            long bytes = 0;
            Frame frame;
            while ((frame = framer.next()) != null && records < maxRecords && bytes < MAX_BYTES.bytes()) {
                reader.accept(frame);
                records++;
                bytes += frame.record().bytes().length;
            }
            return new Extent(records, frame == null);
        }
    }
}
