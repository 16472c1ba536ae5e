package dev.millrace.system.bench;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.millrace.api.Key;
import dev.millrace.api.Lookup;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/** A lookup with no limit that answers after 60 ms. As in the Flink job, each call is for one key. */
public final class DriverPlugin implements Lookup.Async {
    static final String ENRICH =
            "enrich: {driver: {plugin: %s, jar: '%s', key: vehicle_id, fields: {driver: text}, batch: 1, concurrency: 32768}}"
                    .formatted(
                            DriverPlugin.class.getName(),
                            DriverPlugin.class
                                    .getProtectionDomain()
                                    .getCodeSource()
                                    .getLocation()
                                    .getPath());

    private final Executor later = CompletableFuture.delayedExecutor(60, MILLISECONDS, Runnable::run);

    @Override
    public CompletableFuture<Map<Key, Map<String, Object>>> find(List<Key> keys) {
        Key key = keys.get(0);
        return CompletableFuture.supplyAsync(() -> Map.of(key, Map.of("driver", "driver of " + key.value())), later);
    }
}
