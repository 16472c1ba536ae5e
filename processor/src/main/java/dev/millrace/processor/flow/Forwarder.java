package dev.millrace.processor.flow;

import dev.millrace.schemas.topic.RawMessage;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Sends records on to their key's partition, many to a message, each message with this partition's horizon. */
final class Forwarder {
    private static final int MESSAGE_BYTES = 64 * 1024;

    private static final class Parcel {
        final List<RawMessage.Arrival> arrivals = new ArrayList<>();
        int bytes;
    }

    private final int source;
    private final Horizons horizons;
    private final Output output;
    private final Map<Integer, Parcel> parcels = new HashMap<>();

    Forwarder(int source, Horizons horizons, Output output) {
        this.source = source;
        this.horizons = horizons;
        this.output = output;
    }

    void forward(int partition, Item item) {
        Parcel parcel = parcelFor(partition);
        parcel.arrivals.add(new RawMessage.Arrival(item.raw, item.arrival));
        parcel.bytes += 16 + item.raw.bytes().length;
        if (parcel.bytes >= MESSAGE_BYTES) {
            send(partition, parcel);
            parcels.remove(partition);
        }
    }

    /** Sees that a partition hears from this one at the next flush, even if there are no records for it. */
    void replyTo(int partition) {
        parcels.putIfAbsent(partition, new Parcel());
    }

    private Parcel parcelFor(int partition) {
        return parcels.computeIfAbsent(partition, unused -> new Parcel());
    }

    void flush() {
        parcels.forEach(this::send);
        parcels.clear();
    }

    private void send(int partition, Parcel parcel) {
        output.toRawTopic(partition, new RawMessage.Forwarded(source, horizons.direct(), parcel.arrivals));
    }
}
