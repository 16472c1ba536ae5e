package dev.millrace.runtime;

import dev.millrace.schemas.Warnings;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.composite.CompositeMeterRegistry;
import org.slf4j.LoggerFactory;

/** What a process shows of itself. */
public record Telemetry(Health health, MeterRegistry registry, WaitingKeys waiting, Warnings warnings) {
    public Telemetry(MeterRegistry registry) {
        this(new Health(), registry, new WaitingKeys(), new Warnings(LoggerFactory.getLogger(Warnings.class)::warn));
    }

    /** For a process that serves no metrics, and so need not keep any. */
    public static Telemetry unmetered() {
        return new Telemetry(new CompositeMeterRegistry());
    }

    public Meters meters() {
        return new Meters(registry);
    }
}
