package dev.millrace.cli.admin;

import dev.millrace.runtime.Health;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;

/** A process's health and metrics. */
public record Vitals(Health health, PrometheusMeterRegistry meters) {
    public Vitals() {
        this(new Health(), new PrometheusMeterRegistry(PrometheusConfig.DEFAULT));
    }
}
