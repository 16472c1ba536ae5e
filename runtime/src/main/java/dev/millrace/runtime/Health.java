package dev.millrace.runtime;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What keeps this process from doing its work just now. Each trouble is logged as it starts and as it ends. */
public final class Health {
    private static final Logger LOG = LoggerFactory.getLogger(Health.class);

    private final Map<String, String> troubles = new ConcurrentSkipListMap<>();
    private final Set<String> starting = new ConcurrentSkipListSet<>();

    /** Marks a part as not ready until its first {@link #ready}. */
    public void starting(String part) {
        starting.add(part);
    }

    public void trouble(String part, String why) {
        if (troubles.put(part, why) == null) {
            LOG.warn("{} is waiting: {}", part, why);
        }
    }

    public void ready(String part) {
        starting.remove(part);
        if (troubles.remove(part) != null) {
            LOG.info("{} is working again", part);
        }
    }

    /** Tries until there is no {@link Outage}, and meanwhile shows it as this part's trouble. */
    @CanIgnoreReturnValue
    public <T> T patiently(String part, StopSignal stop, Supplier<T> attempt) {
        for (int failures = 1; ; failures++) {
            try {
                T result = attempt.get();
                ready(part);
                return result;
            } catch (Outage outage) {
                stop.pause(Duration.ZERO);
                failures = troubles.containsKey(part) ? failures : 1;
                trouble(part, String.valueOf(outage.getMessage()));
                stop.pause(Backoff.STANDARD.after(failures));
            }
        }
    }

    public void patientlyDo(String part, StopSignal stop, Runnable attempt) {
        patiently(part, stop, () -> {
            attempt.run();
            return true;
        });
    }

    /** Each part that is not ready, with the reason. */
    public SortedMap<String, String> notReady() {
        SortedMap<String, String> all = new TreeMap<>();
        starting.forEach(part -> all.put(part, "starting"));
        all.putAll(troubles);
        return all;
    }
}
