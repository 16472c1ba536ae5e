package dev.millrace.producer;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.runtime.kafka.Topics;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.format.Framer;
import dev.millrace.schemas.format.Origin;
import dev.millrace.schemas.format.RawRecord;
import dev.millrace.schemas.format.RecordKey;
import dev.millrace.schemas.format.RecordParser;
import dev.millrace.schemas.pipeline.RecordSpec;
import dev.millrace.schemas.topic.RawMessage;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Sorts raw records by their key's partition, and hands them on many to a message. */
final class Packer {
    private static final int PACK_BYTES = 64 * 1024;
    private static final int BYTES_AROUND_RECORD = 8;

    private final Topics topics;
    private final List<Field> keyField;
    private final BiConsumer<Integer, RawMessage> out;
    private final List<List<RawRecord>> packs;
    private final int[] sizes;
    private final IdentityHashMap<Origin, RecordParser> parsers = new IdentityHashMap<>();
    private int anyPartition;

    Packer(RecordSpec record, Topics topics, BiConsumer<Integer, RawMessage> out) {
        this.topics = topics;
        this.keyField = record.fields().stream()
                .filter(field -> field.name().equals(record.key()))
                .toList();
        this.out = out;
        this.packs = Stream.<List<RawRecord>>generate(ArrayList::new)
                .limit(topics.partitions())
                .toList();
        this.sizes = new int[topics.partitions()];
    }

    void add(Framer.Frame frame) {
        if (frame.truncated()) {
            out.accept(anyPartition, new RawMessage.Oversized(frame.record(), frame.size()));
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
        parsers.clear();
    }

    private int partitionOf(RawRecord record) {
        if (keyField.isEmpty()) {
            return anyPartition;
        }
        @Nullable Object[] values = new Object[1];
        parsers.computeIfAbsent(record.origin(), origin -> origin.layout().parser(keyField))
                .parse(record.bytes(), values);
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
