package dev.millrace.runtime;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.util.function.Supplier;
import java.util.stream.LongStream;

/** Registers metrics under {@code millrace_}. Their names are public, and no tag ever holds a record's data. */
public record Meters(MeterRegistry registry, Tags tags) {
    private static final String PREFIX = "millrace.";
    private static final Duration[] BUCKETS = LongStream.of(
                    1, 5, 10, 25, 50, 100, 250, 500, 1000, 2500, 5000, 10_000, 60_000, 600_000)
            .mapToObj(Duration::ofMillis)
            .toArray(Duration[]::new);

    public Meters(MeterRegistry registry) {
        this(registry, Tags.empty());
    }

    public Meters with(String tag, String value) {
        return new Meters(registry, tags.and(tag, value));
    }

    public Counter counter(String name, String meaning) {
        return Counter.builder(PREFIX + name).description(meaning).tags(tags).register(registry);
    }

    public Timer timer(String name, String meaning) {
        return Timer.builder(PREFIX + name)
                .description(meaning)
                .tags(tags)
                .serviceLevelObjectives(BUCKETS)
                .register(registry);
    }

    public void gauge(String name, String meaning, Supplier<Number> value) {
        Gauge.builder(PREFIX + name, value).description(meaning).tags(tags).register(registry);
    }
}
