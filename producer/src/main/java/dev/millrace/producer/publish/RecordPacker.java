package dev.millrace.producer.publish;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.formats.Frame;
import dev.millrace.formats.RecordParsers;
import dev.millrace.runtime.kafka.Topics;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.pipeline.RecordSpec;
import dev.millrace.schemas.record.RawRecord;
import dev.millrace.schemas.record.RecordKey;
import dev.millrace.schemas.topic.RawMessage;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Sorts raw records by their key's partition, and hands them on many to a message. */
final class RecordPacker {
    private static final int PACK_BYTES = 64 * 1024;
    private static final int BYTES_AROUND_RECORD = 8;

    private final Topics topics;
    private final List<Field> keyField;
    private final BiConsumer<Integer, RawMessage> out;
    private final List<List<RawRecord>> packs;
    private final int[] sizes;
    private final RecordParsers parsers;
    private int anyPartition;

    RecordPacker(RecordSpec record, Topics topics, BiConsumer<Integer, RawMessage> out) {
        this.topics = topics;
        this.keyField = record.fields().stream()
                .filter(field -> field.name().equals(record.key()))
                .toList();
        this.out = out;
        this.parsers = new RecordParsers(keyField);
        this.packs = Stream.<List<RawRecord>>generate(ArrayList::new)
                .limit(topics.partitions())
                .toList();
        this.sizes = new int[topics.partitions()];
        this.anyPartition = ThreadLocalRandom.current().nextInt(sizes.length);
    }

    void add(Frame frame) {
        if (frame.problem() != null) {
            out.accept(anyPartition, new RawMessage.Unusable(frame.record(), frame.problem()));
            return;
        }
        int partition = partitionOf(frame.record());
        packs.get(partition).add(frame.record());
        sizes[partition] += frame.record().bytes().length + BYTES_AROUND_RECORD;
        if (sizes[partition] >= PACK_BYTES) {
            flush(partition);
        }
    }

    void flush() {
        for (int partition = 0; partition < sizes.length; partition++) {
            flush(partition);
        }
    }

    private int partitionOf(RawRecord record) {
        if (keyField.isEmpty()) {
            return anyPartition;
        }
        @Nullable Object[] values = new Object[1];
        parsers.parse(record, values);
        String key = RecordKey.of(values, 0);
        return key == null ? anyPartition : topics.partitionOf(key.getBytes(UTF_8));
    }

    private void flush(int partition) {
        List<RawRecord> pack = packs.get(partition);
        if (!pack.isEmpty()) {
            out.accept(partition, new RawMessage.Pack(List.copyOf(pack)));
            pack.clear();
            sizes[partition] = 0;
            anyPartition = (partition + 1) % sizes.length;
        }
    }
}
