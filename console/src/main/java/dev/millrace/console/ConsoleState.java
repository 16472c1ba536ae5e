package dev.millrace.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.millrace.database.LedgerReader;
import dev.millrace.runtime.Telemetry;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.pipeline.Pipeline;
import io.micrometer.core.instrument.Gauge;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.json.JsonMapper;

/** The JSON that the console's page draws. It is private to that page, and may change in any release. */
record ConsoleState(Pipeline pipeline, Telemetry telemetry, StatusPoller poller) {
    private static final JsonMapper JSON = new JsonMapper();
    private static final int RAW_BYTES_SHOWN = 300;

    String json() {
        List<LookupUtilization> lookups = LookupUtilization.readAll(telemetry.registry(), pipeline);
        Gauge held = telemetry.registry().find("millrace.held.records").gauge();
        Map<String, String> troubles = telemetry.health().notReady();
        Map<String, @Nullable Object> state = new LinkedHashMap<>();
        state.put("name", pipeline.name());
        state.put("held", held == null ? null : (long) held.value());
        state.put("lookups", lookups);
        state.put("waiting", telemetry.waiting().longest());
        try {
            StatusPoller.View view = poller.view();
            state.put(
                    "bottleneck",
                    Bottleneck.of(
                            troubles,
                            view.report(),
                            lookups,
                            held == null ? 0 : (long) held.value(),
                            pipeline.partitions()));
            state.put("time", view.time());
            state.put("ledger", view.report().ledger().counts());
            state.put("unread", view.report().unread());
            state.put("sinkLag", view.report().sinkLag());
            // As text, since a page's numbers cannot hold every long.
            state.put(
                    "gaps",
                    view.gaps().stream()
                            .map(gap -> List.of(gap.key(), String.valueOf(gap.first()), String.valueOf(gap.last())))
                            .toList());
            state.put(
                    "rejects", view.rejects().stream().map(ConsoleState::cells).toList());
        } catch (MillraceException e) {
            state.put(
                    "bottleneck",
                    Bottleneck.ofTroubles(
                            troubles.isEmpty() ? Map.of("ledger", String.valueOf(e.getMessage())) : troubles));
        }
        return JSON.writeValueAsString(state);
    }

    private static List<String> cells(LedgerReader.StoredReject reject) {
        byte[] raw = reject.raw().bytes();
        return List.of(
                reject.reason(),
                requireNonNullElse(reject.key(), ""),
                reject.detail(),
                new String(raw, 0, Math.min(raw.length, RAW_BYTES_SHOWN), UTF_8));
    }
}
