package dev.millrace.processor.enrich;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.millrace.runtime.Meters;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import java.util.concurrent.atomic.AtomicInteger;

/** One lookup's metrics. */
final class LookupMeters {
    private final Timer calls;
    private final Counter keys;
    private final Counter failures;
    private final Counter cacheHits;
    private final AtomicInteger inFlight = new AtomicInteger();
    private final AtomicInteger limit = new AtomicInteger();
    private final AtomicInteger waiting = new AtomicInteger();

    LookupMeters(MeterRegistry registry, String lookup) {
        Meters meters = new Meters(registry, Tags.of("lookup", lookup));
        calls = meters.timer("lookup.call", "Time from the start of a call to its end");
        keys = meters.counter("lookup.keys", "Keys sent in calls");
        failures = meters.counter("lookup.failures", "Calls that gave no answer");
        cacheHits = meters.counter("lookup.cache.hits", "Records that were answered from the cache");
        meters.gauge("lookup.in.flight", "Calls in flight", inFlight::get);
        meters.gauge("lookup.limit", "Calls that may be in flight just now", limit::get);
        meters.gauge("lookup.waiting.keys", "Keys that have no answer yet", waiting::get);
    }

    void called(int keyCount, long nanos, boolean succeeded) {
        calls.record(nanos, NANOSECONDS);
        keys.increment(keyCount);
        if (!succeeded) {
            failures.increment();
        }
    }

    void cacheHit() {
        cacheHits.increment();
    }

    void update(int callsInFlight, int currentLimit, int keysWaiting) {
        inFlight.lazySet(callsInFlight);
        limit.lazySet(currentLimit);
        waiting.lazySet(keysWaiting);
    }
}
