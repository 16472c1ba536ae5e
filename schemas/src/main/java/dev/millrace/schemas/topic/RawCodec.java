package dev.millrace.schemas.topic;

import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.record.Origin;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Encodes {@link RawMessage}s. The header holds the version, the kind, and the number of new records. */
public final class RawCodec {
    private static final int VERSION = 2;
    private static final int PACK = 1;
    private static final int UNUSABLE = 2;
    private static final int FORWARDED = 3;
    private static final int TICK = 4;
    private static final int RESUME = 5;
    private static final int END = 6;

    /** A message's header and value. */
    public record Encoded(byte[] header, byte[] value) {}

    private RawCodec() {}

    public static Encoded encode(RawMessage message) {
        OriginTable origins = new OriginTable();
        WireWriter body = new WireWriter(256);
        int kind;
        int received = 0;
        if (message instanceof RawMessage.Pack pack) {
            kind = PACK;
            received = pack.newRecords();
            body.writeArray(pack.records(), record -> origins.writeRecord(body, record));
        } else if (message instanceof RawMessage.Unusable unusable) {
            kind = UNUSABLE;
            received = 1;
            origins.writeRecord(body, unusable.record());
            body.writeString(unusable.problem().reason().code());
            body.writeString(unusable.problem().detail());
        } else if (message instanceof RawMessage.Forwarded forwarded) {
            kind = FORWARDED;
            body.writeLong(forwarded.source());
            body.writeLong(forwarded.watermark());
            body.writeLong(forwarded.sentBefore());
            body.writeArray(forwarded.arrivals(), arrival -> {
                origins.writeRecord(body, arrival.record());
                body.writeLong(arrival.time());
            });
        } else if (message instanceof RawMessage.Tick tick) {
            kind = TICK;
            body.writeLong(tick.replyTo());
        } else {
            kind = message instanceof RawMessage.Resume ? RESUME : END;
        }
        WireWriter header = new WireWriter(32);
        header.writeLong(VERSION);
        header.writeLong(kind);
        header.writeLong(received);
        WireWriter value = new WireWriter(origins.size() + body.size() + 32);
        origins.writeTable(value);
        value.append(body);
        return new Encoded(header.toBytes(), value.toBytes());
    }

    /** Reads a message that has the header, or returns null if Millrace did not write it. */
    public static @Nullable RawMessage decodeIfOurs(byte[] header, byte[] value) {
        try {
            return decode(header, value);
        } catch (WireReader.Damaged notOurs) {
            return null;
        }
    }

    private static RawMessage decode(byte[] headerBytes, byte[] value) {
        WireReader header = new WireReader(headerBytes);
        int version = header.readInt();
        int kind = header.readInt();
        if (version > VERSION && version < 16) { // Greater numbers are the first letter of someone's text.
            throw MillraceException.newerFormat("a message on the raw topic", version, VERSION);
        }
        WireReader in = new WireReader(value);
        List<Origin> origins = OriginTable.readTable(in);
        return switch (isKnown(version) ? kind : 0) {
            case PACK -> new RawMessage.Pack(in.readArray(() -> OriginTable.readRecord(in, origins)));
            case UNUSABLE -> new RawMessage.Unusable(OriginTable.readRecord(in, origins), in.readProblem());
            case FORWARDED ->
                new RawMessage.Forwarded(
                        in.readInt(),
                        in.readLong(),
                        version == 1 ? RawMessage.Forwarded.UNCOUNTED : in.readLong(),
                        in.readArray(() -> new RawMessage.Arrival(OriginTable.readRecord(in, origins), in.readLong())));
            case TICK -> new RawMessage.Tick(in.readInt());
            case RESUME -> new RawMessage.Resume();
            case END -> new RawMessage.End();
            default -> throw new WireReader.Damaged("its header is not one that Millrace writes");
        };
    }

    private static boolean isKnown(int version) {
        return version >= 1 && version <= VERSION;
    }

    /** How many records a message with this header adds to the ledger. */
    public static long received(byte[] headerBytes) {
        try {
            WireReader header = new WireReader(headerBytes);
            int version = header.readInt();
            header.readInt();
            return isKnown(version) ? header.readLong() : 1;
        } catch (WireReader.Damaged notOurs) {
            return 1;
        }
    }
}
