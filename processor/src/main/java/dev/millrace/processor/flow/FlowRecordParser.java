package dev.millrace.processor.flow;

import static java.util.Objects.requireNonNull;

import dev.millrace.formats.RecordParsers;
import dev.millrace.processor.sequence.OrderFields;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Reason;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.field.Json;
import dev.millrace.schemas.field.TimeFormat;
import dev.millrace.schemas.pipeline.OrderSpec;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.pipeline.RecordSpec;
import dev.millrace.schemas.record.RawRecord;
import dev.millrace.schemas.record.RecordKey;
import java.time.Instant;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Parses raw records of any layout, and reads their place in the sequence. */
final class FlowRecordParser {

    private static final int MAX_EPOCH_LENGTH = 256;

    private final RecordSpec record;
    private final @Nullable OrderSpec order;
    private final int width;
    private final int keyIndex;
    private final int byIndex;
    private final int epochIndex;
    private final int timeIndex;
    private final @Nullable Long wrap;
    private final RecordParsers parsers;

    FlowRecordParser(Pipeline pipeline, Warnings warnings) {
        record = pipeline.record();
        order = pipeline.order();
        width = pipeline.columns().size();
        keyIndex = record.indexOf(record.key());
        byIndex = record.indexOf(order == null ? null : order.by());
        OrderSpec.Counter counter = order != null && order.rule() instanceof OrderSpec.Counter rule ? rule : null;
        epochIndex = record.indexOf(counter == null ? null : counter.epoch());
        timeIndex = record.indexOf(counter == null ? null : counter.time());
        wrap = counter == null ? null : counter.wrap();
        parsers = new RecordParsers(record.fields(), warnings);
    }

    /** The settings that give a stored sequence its meaning. */
    String orderSignature() {
        return order == null
                ? ""
                : Json.of(Arrays.asList(
                        record.key(),
                        record.fields().get(keyIndex).type(),
                        order.by(),
                        record.fields().get(byIndex).type(),
                        wrap,
                        epochIndex >= 0,
                        timeIndex >= 0));
    }

    FlowRecord parse(RawRecord raw, long arrival) {
        @Nullable Object[] values = new Object[width];
        Problem problem = parsers.parse(raw, values);
        String key = RecordKey.of(values, keyIndex);
        if (problem == null && keyIndex >= 0 && key == null) {
            problem = new Problem(Reason.TOO_LARGE, record.key() + ": a key may be at most " + RecordSpec.MAX_KEY_SIZE);
        }
        if (wrap != null && values[byIndex] instanceof Long number && (number < 0 || number >= wrap)) {
            values[byIndex] = null;
            problem = new Problem(
                    Reason.OUT_OF_RANGE,
                    "%s: %d is not from 0 to %d (order.wrap)"
                            .formatted(record.fields().get(byIndex).name(), number, wrap - 1));
        }
        if (epochIndex >= 0 && values[epochIndex] instanceof String epoch && epoch.length() > MAX_EPOCH_LENGTH) {
            values[byIndex] = null;
            problem = new Problem(
                    Reason.TOO_LARGE,
                    "%s: an epoch may have at most %d characters"
                            .formatted(record.fields().get(epochIndex).name(), MAX_EPOCH_LENGTH));
        }
        return new FlowRecord(raw, arrival, values, key, problem);
    }

    /** Whether the record takes a turn in its key's sequence. A bad one does if it has a number to fill. */
    boolean isSequenced(FlowRecord item) {
        if (order == null || item.key == null) {
            return false;
        }
        return item.parseProblem == null
                || (item.values[byIndex] instanceof Long && (epochIndex < 0 || item.values[epochIndex] != null));
    }

    OrderFields orderFields(FlowRecord item, long serial, boolean forwarded) {
        Object by = requireNonNull(item.values[byIndex]);
        Object epoch = epochIndex < 0 ? null : item.values[epochIndex];
        return new OrderFields(
                by instanceof Instant instant ? TimeFormat.toMicros(instant) : (Long) by,
                epoch == null ? null : FieldType.text(epoch),
                timeIndex >= 0 && item.values[timeIndex] instanceof Instant time
                        ? TimeFormat.toMicros(time)
                        : OrderFields.NO_TIME,
                item.arrival,
                serial,
                forwarded,
                item.size());
    }

    Problem duplicate(FlowRecord item) {
        String hint =
                epochIndex < 0 && timeIndex < 0 ? "; if the counter has restarted, set order.epoch or order.time" : "";
        return new Problem(Reason.DUPLICATE, place(item) + " has come before" + hint);
    }

    Problem late(FlowRecord item) {
        return new Problem(Reason.LATE, place(item) + " came after later records had left");
    }

    private String place(FlowRecord item) {
        return record.fields().get(byIndex).name() + " " + item.values[byIndex];
    }
}
