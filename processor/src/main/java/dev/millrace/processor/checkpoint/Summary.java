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
public final class Summary {
    private static final int VERSION = 2;

    /** The raw topic, and its first offset that has not been counted. */
    public String topicId = "";

    public long offset;

    /** As in {@link Batch.Progress}. */
    public long pending;

    public long replaying;

    /** The latest of the rising numbers that serve as positions, serials and gap IDs. */
    private long lastNumber;

    /** The latest arrival time. */
    public long clock;

    /** No wait ends before the clock gets here. */
    public long graceUntil;

    /** A record that arrived here by this time has waited long enough. */
    public long horizon;

    /** The horizon that each partition has last sent to this one. */
    public final Map<Integer, Long> sourceHorizons = new TreeMap<>();

    /** The settings that the stored sequences depend on, and how often they have changed. */
    private String orderSignature = "";

    public int orderGeneration;

    /** For each lookup, the parts of a key that it has answered. */
    public final Map<String, List<String>> provenKeys = new TreeMap<>();

    /** The number of the last batch, and the raw offset at which it ended. */
    private long lastBatch = Batch.Link.NONE;

    private long lastBatchOffset;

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

    public static Summary read(Store store) {
        Summary summary = new Summary();
        byte[] bytes = store.get(Shelf.SUMMARY.key(""));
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
        horizon = in.readLong();
        in.readArray(() -> Map.entry(in.readInt(), in.readLong()))
                .forEach(entry -> sourceHorizons.put(entry.getKey(), entry.getValue()));
        orderSignature = in.readString();
        orderGeneration = in.readInt();
        in.readArray(() -> Map.entry(in.readString(), in.readArray(in::readString)))
                .forEach(entry -> provenKeys.put(entry.getKey(), entry.getValue()));
        lastBatch = version == 1 ? Batch.Link.UNNUMBERED : in.readLong();
        lastBatchOffset = version == 1 ? offset : in.readLong();
    }

    /** Writes it, if it has changed. */
    public void checkpoint(Store store) {
        WireWriter out = new WireWriter(256);
        out.writeLong(VERSION);
        out.writeString(topicId);
        LongStream.of(offset, pending, replaying, lastNumber, clock, graceUntil, horizon)
                .forEach(out::writeLong);
        out.writeArray(sourceHorizons.entrySet(), entry -> {
            out.writeLong(entry.getKey());
            out.writeLong(entry.getValue());
        });
        out.writeString(orderSignature);
        out.writeLong(orderGeneration);
        out.writeArray(provenKeys.entrySet(), entry -> {
            out.writeString(entry.getKey());
            out.writeArray(entry.getValue(), out::writeString);
        });
        out.writeLong(lastBatch);
        out.writeLong(lastBatchOffset);
        byte[] bytes = out.toBytes();
        if (!Arrays.equals(bytes, stored)) {
            store.put(Shelf.SUMMARY.key(""), bytes);
            stored = bytes;
        }
    }
}
