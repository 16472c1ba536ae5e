package dev.millrace.database.postgres;

import static java.util.Objects.requireNonNull;

import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Reason;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.field.InvalidValueException;
import dev.millrace.schemas.topic.Batch;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Writes rows for one table. COPY has one format for all its columns, so that is binary if each has a binary encoder,
 * and otherwise text.
 */
final class RowEncoder {
    /** What a row has besides its fields. */
    static final List<Column> EXTRAS =
            List.of(new Column("_position", FieldType.LONG), new Column("_late", FieldType.BOOLEAN));

    private static final byte[] TEXT_NULL = {'\\', 'N'};

    /** In place of a field's index. */
    static final int POSITION = -1;

    static final int LATE = -2;
    static final int ROW_NUMBER = -3;

    /**
     * A column to write.
     *
     * @param source the index of its field in a row, or one of the constants above
     * @param key whether it is part of the upsert key, and so must not be null
     */
    record Cell(TableShape.Attribute column, int source, FieldType type, boolean key) {}

    private final Cell[] cells;
    private final ValueEncoders.Encoder[] encoders;
    private final boolean binary;

    /** Tells {@code changes} of the first value in each column that will not be stored as it is. */
    RowEncoder(List<Cell> cells, Consumer<String> changes) {
        this.cells = cells.toArray(Cell[]::new);
        this.binary = cells.stream()
                .allMatch(
                        cell -> ValueEncoders.binary(cell.type(), cell.column().base()) != null);
        this.encoders = cells.stream().map(cell -> encoder(cell, changes)).toArray(ValueEncoders.Encoder[]::new);
    }

    private ValueEncoders.Encoder encoder(Cell cell, Consumer<String> changes) {
        TableShape.Attribute column = cell.column();
        if (!ValueEncoders.fits(cell.type(), column.base())) {
            // The server might read it as something else: 20240610 as a date, or 1 as true.
            return (value, out) -> {
                throw new InvalidValueException(
                        Reason.REFUSED_BY_DATABASE,
                        "the row was processed when its field was %s, and the column is %s"
                                .formatted(cell.type(), column.declared()));
            };
        }
        ValueEncoders.Encoder encoder = binary
                ? requireNonNull(ValueEncoders.binary(cell.type(), column.base()))
                : ValueEncoders.text(cell.type(), column.base());
        Predicate<Object> isChanged = RoundingCheck.of(cell.type(), column).orElse(null);
        if (isChanged == null) {
            return encoder;
        }
        AtomicBoolean told = new AtomicBoolean();
        return (value, out) -> {
            encoder.write(value, out);
            if (!told.get() && isChanged.test(value)) {
                told.set(true);
                changes.accept("the column %s is %s, which rounds or cuts some of the values that it is given"
                        .formatted(column.name(), column.underlying()));
            }
        };
    }

    CopyBuffer newBuffer() {
        return new CopyBuffer(binary);
    }

    /** Adds a row. If a value cannot go in its column it says so instead, and the buffer must be truncated. */
    @Nullable
    Problem write(Batch.Row row, CopyBuffer out) {
        if (binary) {
            out.room(Short.BYTES).putShort((short) cells.length);
        }
        for (int i = 0; i < cells.length; i++) {
            Object value = switch (cells[i].source()) {
                case POSITION -> row.position();
                case LATE -> row.late();
                case ROW_NUMBER -> (long) out.rows();
                default -> row.values()[cells[i].source()];
            };
            try {
                write(i, value, out);
            } catch (InvalidValueException e) {
                return e.in("column " + cells[i].column().name());
            } catch (RuntimeException | StackOverflowError e) {
                return new InvalidValueException(
                                Reason.REFUSED_BY_DATABASE,
                                "the value cannot be encoded: " + Problem.oneLine(e.toString()))
                        .in("column " + cells[i].column().name());
            }
        }
        out.endRow();
        return null;
    }

    private void write(int cell, @Nullable Object value, CopyBuffer out) throws InvalidValueException {
        if (value != null) {
            encoders[cell].write(value, out);
        } else if (cells[cell].key()) {
            throw new InvalidValueException(Reason.REFUSED_BY_DATABASE, "an upsert key cannot be null");
        } else if (binary) {
            out.putNull();
        } else {
            out.room(TEXT_NULL.length).put(TEXT_NULL);
        }
        if (!binary) {
            out.room(1).put((byte) (cell == cells.length - 1 ? '\n' : '\t'));
        }
    }
}
