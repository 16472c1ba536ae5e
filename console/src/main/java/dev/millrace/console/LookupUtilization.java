package dev.millrace.console;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.SECONDS;
import static java.util.stream.Collectors.toMap;

import dev.millrace.schemas.pipeline.LookupSpec;
import dev.millrace.schemas.pipeline.Pipeline;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;

/** How hard one of this process's lookups is working. */
record LookupUtilization(
        String name, long inFlight, long limit, long batch, long waitingKeys, long calls, double seconds) {
    static List<LookupUtilization> readAll(MeterRegistry registry, Pipeline pipeline) {
        Map<String, Integer> batches = pipeline.lookups().stream()
                .collect(toMap(LookupSpec::name, spec -> spec.limits().batch()));
        return registry.find("millrace.lookup.call").timers().stream()
                .map(calls -> {
                    String name = requireNonNull(calls.getId().getTag("lookup"));
                    ToLongFunction<String> gauge = part ->
                            (long) registry.find("millrace.lookup." + part).tag("lookup", name).gauges().stream()
                                    .mapToDouble(Gauge::value)
                                    .sum();
                    return new LookupUtilization(
                            name,
                            gauge.applyAsLong("in.flight"),
                            gauge.applyAsLong("limit"),
                            requireNonNull(batches.get(name)),
                            gauge.applyAsLong("waiting.keys"),
                            calls.count(),
                            calls.totalTime(SECONDS));
                })
                .sorted(Comparator.comparing(LookupUtilization::name))
                .toList();
    }
}
