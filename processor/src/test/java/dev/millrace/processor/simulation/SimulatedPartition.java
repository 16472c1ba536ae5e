package dev.millrace.processor.simulation;

import dev.millrace.processor.checkpoint.PartitionSummary;
import dev.millrace.processor.flow.MemoryStore;
import dev.millrace.processor.flow.PartitionLogs;
import dev.millrace.schemas.record.RawRecord;
import dev.millrace.schemas.topic.Batch;
import dev.millrace.schemas.topic.BatchReader;
import dev.millrace.schemas.topic.RawCodec;
import dev.millrace.schemas.topic.RawMessage;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.Stream;

/** One partition of each of the pipeline's topics. */
final class SimulatedPartition implements PartitionLogs {
    /** A message of the raw topic, with the IDs of the records in it. */
    record Raw(byte[] key, byte[] value, byte[] header, List<Long> ids) {
        static Raw of(RawMessage message) {
            RawCodec.Encoded encoded = RawCodec.encode(message);
            Stream<RawRecord> records = message instanceof RawMessage.Pack pack
                    ? pack.records().stream()
                    : message instanceof RawMessage.Forwarded forwarded
                            ? forwarded.arrivals().stream().map(RawMessage.Arrival::record)
                            : Stream.empty();
            return new Raw(
                    null,
                    encoded.value(),
                    encoded.header(),
                    records.map(Workload::idOf).toList());
        }
    }

    final int number;
    final SimulatedLog<Raw> raw = new SimulatedLog<>();
    final SimulatedLog<byte[]> rows = new SimulatedLog<>();

    /** What the changelog restores, and what it did at some earlier commit. */
    MemoryStore state = new MemoryStore();

    MemoryStore earlierState = state;
    OptionalLong groupOffset = OptionalLong.empty();

    SimulatedPartition(int number) {
        this.number = number;
    }

    long stateOffset() {
        return PartitionSummary.read(state).offset;
    }

    @Override
    public long rawStart() {
        return raw.start;
    }

    @Override
    public long rawEnd() {
        return raw.end;
    }

    @Override
    public OptionalLong firstRawAfter(long time, long before) {
        return raw.between(0, before).stream()
                .filter(message -> message.time() > time)
                .mapToLong(SimulatedLog.Message::offset)
                .findFirst();
    }

    @Override
    public OptionalLong groupOffset() {
        return groupOffset;
    }

    @Override
    public OptionalLong lastPublished(String rawTopicId) {
        return OptionalLong.empty();
    }

    @Override
    public Optional<Batch.Progress> lastBatch() {
        return rows.last().map(message -> BatchReader.read(message.value()).progress());
    }

    @Override
    public String changelogId() {
        return "changelog";
    }
}
