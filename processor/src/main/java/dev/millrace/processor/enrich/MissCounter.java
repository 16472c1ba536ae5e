package dev.millrace.processor.enrich;

import dev.millrace.api.Key;
import dev.millrace.runtime.Meters;
import io.micrometer.core.instrument.Counter;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Counts the records whose key one lookup did not find, and warns if it finds none. Any thread may use it. */
final class MissCounter {
    private static final Duration WAIT_FOR_A_FIND = Duration.ofSeconds(5);

    private record FirstMiss(Key key, LookupAnswer.Miss answer) {}

    private final Counter misses;
    private final EngineThread thread;
    private final LookupWarnings warnings;
    private final AtomicReference<@Nullable FirstMiss> first = new AtomicReference<>();
    private volatile boolean everFound;

    MissCounter(Meters meters, EngineThread thread, LookupWarnings warnings) {
        this.misses = meters.counter("lookup.misses", "Records whose key was not found");
        this.thread = thread;
        this.warnings = warnings;
    }

    void count(Key key, LookupAnswer answer) {
        if (answer instanceof LookupAnswer.Miss miss) {
            misses.increment();
            if (!everFound && first.get() == null && first.compareAndSet(null, new FirstMiss(key, miss))) {
                thread.postAfter(WAIT_FOR_A_FIND, this::warnIfNothingFound);
            }
        } else if (!everFound && answer instanceof LookupAnswer.Found) {
            everFound = true;
        }
    }

    void warnIfNothingFound() {
        FirstMiss miss = first.get();
        if (miss != null && !everFound) {
            warnings.hasFoundNothing(miss.key(), miss.answer());
        }
    }
}
