package dev.millrace.console;

import static java.util.Objects.requireNonNull;

import dev.millrace.ledger.Ledger;
import dev.millrace.ledger.StatusReader;
import dev.millrace.runtime.Health;
import dev.millrace.runtime.Meters;
import dev.millrace.schemas.MillraceException;
import io.micrometer.core.instrument.binder.jvm.JvmGcMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.core.instrument.binder.system.FileDescriptorMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The text of {@code /metrics}: this process's own, and the whole pipeline's ledger and lag. */
final class MetricsPage {
    private final PrometheusMeterRegistry registry;
    private final StatusPoller poller;
    private volatile StatusReader.@Nullable Report report;

    MetricsPage(PrometheusMeterRegistry registry, Health health, StatusPoller poller) {
        this.registry = registry;
        this.poller = poller;
        Stream.of(
                        new JvmMemoryMetrics(),
                        new JvmGcMetrics(),
                        new JvmThreadMetrics(),
                        new ProcessorMetrics(),
                        new FileDescriptorMetrics(),
                        new UptimeMetrics())
                .forEach(binder -> binder.bindTo(registry));
        Meters meters = new Meters(registry);
        meters.gauge(
                "ready",
                "1 if /readyz says that this process is ready",
                () -> health.notReady().isEmpty() ? 1 : 0);
        for (String count : Ledger.EMPTY.counts().keySet()) {
            meters.gauge(
                    "ledger." + count,
                    "The ledger's count, for the whole pipeline",
                    () -> read(known -> requireNonNull(known.ledger().counts().get(count))));
        }
        meters.with("stage", "processor")
                .gauge(
                        "lag.messages",
                        "Messages that a stage has yet to commit",
                        () -> read(StatusReader.Report::processorLag));
        meters.with("stage", "sink")
                .gauge(
                        "lag.messages",
                        "Messages that a stage has yet to commit",
                        () -> read(StatusReader.Report::sinkLag));
    }

    private Number read(Function<StatusReader.Report, Number> part) {
        return Optional.ofNullable(report).map(part).orElse(Double.NaN);
    }

    String text() {
        try {
            report = poller.view().report();
        } catch (MillraceException unknownForNow) {
            report = null;
        }
        return registry.scrape();
    }
}
