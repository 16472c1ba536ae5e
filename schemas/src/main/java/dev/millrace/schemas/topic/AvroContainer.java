package dev.millrace.schemas.topic;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.field.Column;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.NoSuchElementException;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.file.DataFileStream;
import org.apache.avro.file.DataFileWriter;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericDatumWriter;
import org.jspecify.annotations.Nullable;

/** An Avro object container that holds one batch. Avro's own classes would write or parse the schema for each message. */
final class AvroContainer {
    private static final int SYNC_BYTES = 16;

    /** Nearly every message starts as the one before it did. */
    private static volatile @Nullable AvroContainer lastRead;

    private final int version;
    private final List<Column> columns;
    /** Ends with the sync marker, which differs from writer to writer. */
    private final byte[] header;

    /** A batch's columns, and a reader at its start. */
    record Contents(int version, List<Column> columns, WireReader datum) {}

    private AvroContainer(int version, List<Column> columns, byte[] header) {
        this.version = version;
        this.columns = columns;
        this.header = header;
    }

    static AvroContainer of(List<Column> columns) {
        ByteArrayOutputStream header = new ByteArrayOutputStream();
        try (DataFileWriter<Object> file = new DataFileWriter<>(new GenericDatumWriter<>())) {
            file.setMeta(BatchSchema.VERSION_KEY, BatchSchema.VERSION).create(BatchSchema.of(columns), header);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return new AvroContainer(BatchSchema.VERSION, columns, header.toByteArray());
    }

    byte[] wrap(WireWriter datum) {
        WireWriter counts = new WireWriter(20);
        counts.writeLong(1);
        counts.writeLong(datum.size());
        return ByteBuffer.allocate(header.length + counts.size() + datum.size() + SYNC_BYTES)
                .put(header)
                .put(counts.view())
                .put(datum.view())
                .put(header, header.length - SYNC_BYTES, SYNC_BYTES)
                .array();
    }

    static Contents unwrap(byte[] message) {
        AvroContainer known = lastRead;
        if (known == null || !known.starts(message)) {
            return parse(message);
        }
        WireReader in = new WireReader(ByteBuffer.wrap(message).position(known.header.length));
        in.readLong(); // The block's count of one, and then its size.
        in.readLong();
        return new Contents(known.version, known.columns, in);
    }

    private boolean starts(byte[] message) {
        int length = header.length - SYNC_BYTES;
        return message.length > header.length && Arrays.equals(header, 0, length, message, 0, length);
    }

    private static Contents parse(byte[] message) {
        try (DataFileStream<Object> file =
                new DataFileStream<>(new ByteArrayInputStream(message), new GenericDatumReader<>())) {
            int version = (int) file.getMetaLong(BatchSchema.VERSION_KEY);
            if (version > BatchSchema.VERSION) {
                throw MillraceException.newerFormat("a batch on the rows topic", version, BatchSchema.VERSION);
            }
            List<Column> columns = BatchSchema.columnsOf(file.getSchema());
            // The header ends with the marker that also ends the message.
            byte[] sync = Arrays.copyOfRange(message, message.length - SYNC_BYTES, message.length);
            int headerLength = new String(message, ISO_8859_1).indexOf(new String(sync, ISO_8859_1)) + SYNC_BYTES;
            WireReader datum = new WireReader(file.nextBlock());
            lastRead = new AvroContainer(version, columns, Arrays.copyOf(message, headerLength));
            return new Contents(version, columns, datum);
        } catch (IOException | AvroRuntimeException | NoSuchElementException | NumberFormatException e) {
            throw new WireReader.Damaged("it is not a batch that Millrace wrote");
        }
    }
}
