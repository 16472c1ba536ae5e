package dev.millrace.sink;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.millrace.database.OutcomeCounts;
import dev.millrace.runtime.Meters;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Timer;

/** The sink's metrics. */
final class SinkMeters {
    private final Timer writes;
    private final Timer latency;
    private final Counter rows;

    SinkMeters(Meters meters) {
        writes = meters.timer("sink.copy", "Time that a transaction takes, with all its COPY statements");
        latency = meters.timer("end.to.end", "Time from Kafka's taking a transaction's oldest row to its commit");
        rows = meters.counter("sink.rows", "Rows that this instance has written");
    }

    void wrote(OutcomeCounts counts, long nanos, long oldestArrival) {
        writes.record(nanos, NANOSECONDS);
        rows.increment((double) counts.written());
        if (counts.written() > 0) {
            latency.record(Math.max(0, System.currentTimeMillis() - oldestArrival), MILLISECONDS);
        }
    }
}
