package dev.millrace.processor.checkpoint;

import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.topic.Batch;
import dev.millrace.schemas.topic.WireReader;
import dev.millrace.schemas.topic.WireWriter;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.LongStream;

/** A partition's counters and clocks: the one entry of its store that is always there, and has the format's version. */
public final class PartitionSummary {
    private static final int VERSION = 2;

    /** The raw topic, and its first offset that has not been counted. */
    public String topicId = "";

    public long offset;

    /** The records and the replays that are in this partition and have no outcome yet. */
    public long pending;

    public long replaying;

    /** The latest of the rising numbers that serve as positions, serials and gap IDs. */
    private long lastNumber;

    /** The latest arrival time. */
    public long clock;

    /** No wait ends before the clock gets here. */
    public long graceUntil;

    /** A record that arrived here by this time has waited long enough. */
    public long watermark;

    /** The watermark that each partition has last sent to this one. */
    public final Map<Integer, Long> sourceWatermarks = new TreeMap<>();

    /** The settings that the stored sequences depend on, and how often they have changed. */
    private String orderSignature = "";

    public int orderGeneration;

    /** For each lookup, the parts of a key that it has answered. */
    public final Map<String, List<String>> provenKeys = new TreeMap<>();

    /** The number of the last batch, and the raw offset at which it ended. */
    private long lastBatch = Batch.Link.NONE;

    private long lastBatchOffset;

    /** How many records the record log had at this checkpoint. */
    public long unfinished;

    /** The changelog topic that has every entry of the store. */
    public String changelogId = "";

    /** How many records have been forwarded to each partition, and have come from each: -1 if that is not known. */
    public final Map<Integer, Long> sent = new TreeMap<>();

    public final Map<Integer, Long> taken = new TreeMap<>();

    private byte[] stored = {};

    /** Goes on with this raw topic and these order settings. Returns whether the settings are as they were. */
    public boolean adopt(String rawTopicId, String signature) {
        offset = topicId.equals(rawTopicId) ? offset : 0;
        topicId = rawTopicId;
        boolean same = orderSignature.equals(signature);
        orderGeneration += same ? 0 : 1;
        orderSignature = signature;
        return same;
    }

    /** Numbers start from the time, so they keep rising even if a partition's state is lost with its topics. */
    public long nextNumber() {
        lastNumber = lastNumber == 0 ? clock * 1000 + 1 : lastNumber + 1;
        return lastNumber;
    }

    /** The link of a batch that ends at the present offset. */
    public Batch.Link nextBatch(long wallClockMillis) {
        Batch.Link link = new Batch.Link(Math.max(lastBatch + 1, wallClockMillis * 1000), lastBatch, lastBatchOffset);
        lastBatch = link.number();
        lastBatchOffset = offset;
        return link;
    }

    /** This partition's part of the records that are on their way between partitions. Only the sum of all is a count. */
    public long inTransit() {
        return sent.values().stream().mapToLong(Long::longValue).sum()
                - taken.values().stream().mapToLong(count -> Math.max(0, count)).sum();
    }

    /** Whether the store had one. */
    public boolean exists() {
        return stored.length > 0;
    }

    /** Whether the last batch was of format version 1. That release's offset stopped short of a transaction's marker. */
    public boolean isUnnumbered() {
        return lastBatch == Batch.Link.UNNUMBERED;
    }

    /** Whether this batch was sent after the checkpoint that wrote this summary. */
    public boolean precedes(Batch.Progress batch) {
        if (!exists()) {
            return true;
        }
        return batch.link().number() == Batch.Link.UNNUMBERED
                ? isUnnumbered() && batch.topicId().equals(topicId) && batch.offset() > offset
                : batch.link().number() > lastBatch;
    }

    /** The summary of a state that is lost, as far as its last batch tells it. */
    public static PartitionSummary after(Batch.Progress batch) {
        PartitionSummary summary = new PartitionSummary();
        summary.topicId = batch.topicId();
        summary.offset = batch.offset();

        // Version 1 has no count of its own. Its pending records are the same ones, unless some were forwarded.
        summary.unfinished = batch.link().number() == Batch.Link.UNNUMBERED
                ? Math.max(0, batch.pending() + batch.replaying())
                : batch.unfinished();
        summary.replaying = Math.max(0, Math.min(batch.replaying(), summary.unfinished));
        summary.pending = summary.unfinished - summary.replaying;
        summary.lastBatch = batch.link().number();
        summary.lastBatchOffset = batch.offset();
        return summary;
    }

    public static PartitionSummary read(CheckpointStore store) {
        PartitionSummary summary = new PartitionSummary();
        byte[] bytes = store.get(EntryKind.SUMMARY.key(""));
        if (bytes != null) {
            summary.stored = bytes;
            summary.read(new WireReader(bytes));
        }
        return summary;
    }

    private void read(WireReader in) {
        int version = in.readInt();
        if (version > VERSION) {
            throw MillraceException.newerFormat("the processor's state", version, VERSION);
        }
        topicId = in.readString();
        offset = in.readLong();
        pending = in.readLong();
        replaying = in.readLong();
        lastNumber = in.readLong();
        clock = in.readLong();
        graceUntil = in.readLong();
        watermark = in.readLong();
        readByPartition(in, sourceWatermarks);
        orderSignature = in.readString();
        orderGeneration = in.readInt();
        in.readArray(() -> Map.entry(in.readString(), in.readArray(in::readString)))
                .forEach(entry -> provenKeys.put(entry.getKey(), entry.getValue()));
        if (version == 1) {
            lastBatch = Batch.Link.UNNUMBERED;
            lastBatchOffset = offset;
            return;
        }
        lastBatch = in.readLong();
        lastBatchOffset = in.readLong();
        unfinished = in.readLong();
        changelogId = in.readString();
        readByPartition(in, sent);
        readByPartition(in, taken);
    }

    private static void readByPartition(WireReader in, Map<Integer, Long> numbers) {
        in.readArray(() -> Map.entry(in.readInt(), in.readLong()))
                .forEach(entry -> numbers.put(entry.getKey(), entry.getValue()));
    }

    private static void writeByPartition(WireWriter out, Map<Integer, Long> numbers) {
        out.writeArray(numbers.entrySet(), entry -> {
            out.writeLong(entry.getKey());
            out.writeLong(entry.getValue());
        });
    }

    /** Writes it, if it has changed. */
    public void checkpoint(CheckpointStore store) {
        WireWriter out = new WireWriter(256);
        out.writeLong(VERSION);
        out.writeString(topicId);
        LongStream.of(offset, pending, replaying, lastNumber, clock, graceUntil, watermark)
                .forEach(out::writeLong);
        writeByPartition(out, sourceWatermarks);
        out.writeString(orderSignature);
        out.writeLong(orderGeneration);
        out.writeArray(provenKeys.entrySet(), entry -> {
            out.writeString(entry.getKey());
            out.writeArray(entry.getValue(), out::writeString);
        });
        out.writeLong(lastBatch);
        out.writeLong(lastBatchOffset);
        out.writeLong(unfinished);
        out.writeString(changelogId);
        writeByPartition(out, sent);
        writeByPartition(out, taken);
        byte[] bytes = out.toBytes();
        if (!Arrays.equals(bytes, stored)) {
            store.put(EntryKind.SUMMARY.key(""), bytes);
            stored = bytes;
        }
    }
}
