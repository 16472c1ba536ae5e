package dev.millrace.producer.file;

import dev.millrace.formats.Frame;
import dev.millrace.formats.RecordParsers;
import dev.millrace.schemas.field.Field;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A digest of the values in a file's first rows. It stays the same when every record is spelled anew, as when the file
 * gets another column, delimiter or format. Records that cannot be parsed are passed over.
 */
final class FirstRowsDigest {
    private static final int ROWS = 4;
    private static final int MAX_RECORDS_TRIED = 100;

    private final RecordParsers parsers;
    private final int width;
    private int rows;
    private int tried;
    private @Nullable String digest;

    FirstRowsDigest(List<Field> fields) {
        this.parsers = new RecordParsers(fields);
        this.width = fields.size();
    }

    /** Takes the next record, and says whether that has changed the digest. */
    boolean add(Frame frame) {
        if (rows == ROWS || tried == MAX_RECORDS_TRIED) {
            return false;
        }
        tried++;
        @Nullable Object[] values = new Object[width];
        if (frame.problem() != null
                || parsers.parse(frame.record(), values) != null
                || Arrays.stream(values).allMatch(Objects::isNull)) {
            return false;
        }
        rows++;
        digest = UUID.nameUUIDFromBytes((digest + Arrays.toString(values)).getBytes(StandardCharsets.UTF_8))
                .toString();
        return true;
    }

    /** Null until there has been a row. */
    @Nullable
    String digest() {
        return digest;
    }
}
