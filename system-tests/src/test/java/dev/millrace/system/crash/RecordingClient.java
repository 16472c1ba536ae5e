package dev.millrace.system.crash;

import dev.millrace.runtime.StopSignal;
import dev.millrace.schemas.field.Json;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * Sends records from outside, and notes what it was told of each. Every attempt has an ID of its own, so that the
 * pipeline's handling of duplicates cannot hide a record that it took twice.
 */
final class RecordingClient {
    /** What a record is made to end as. */
    enum Fate {
        WRITTEN,
        SKIPPED,
        OUT_OF_RANGE,
        LOOKUP_FAILED,
        REFUSED_BY_DATABASE
    }

    enum Acknowledgement {
        ACKNOWLEDGED,
        REFUSED,
        NOTHING
    }

    record Sent(Fate fate, Acknowledgement told) {}

    private static final int KEYS = 40;

    final Map<Long, Sent> sent = new ConcurrentHashMap<>();

    private final AtomicLong ids = new AtomicLong();

    /** Sends shuffled rounds of reports, each until it is acknowledged. */
    void report(String prefix, Random random, Function<String, Acknowledgement> channel, StopSignal stop) {
        for (long seq = 1; !stop.isRaised(); seq += 2) {
            List<String> round = new ArrayList<>();
            for (int i = 0; i < 2 * KEYS; i++) {
                round.add("\"key\":\"" + prefix + i / 2 + "\",\"seq\":" + (seq + i % 2));
            }
            Collections.shuffle(round, random);
            round.removeIf(lost -> random.nextInt(500) == 0);
            for (List<String> part :
                    List.of(round.subList(0, round.size() / 2), round.subList(round.size() / 2, round.size()))) {
                while (!stop.await(Duration.ofMillis(100))
                        && attempt(part, random, channel) != Acknowledgement.ACKNOWLEDGED) {
                    stop.await(Duration.ofMillis(100));
                }
            }
        }
    }

    private Acknowledgement attempt(List<String> reports, Random random, Function<String, Acknowledgement> channel) {
        Map<Long, Fate> fates = new HashMap<>();
        StringBuilder lines = new StringBuilder();
        for (String report : reports) {
            int roll = random.nextInt(1000);
            Fate fate = roll < Fate.values().length ? Fate.values()[roll] : Fate.WRITTEN;
            long id = ids.incrementAndGet();
            fates.put(id, fate);
            int level = switch (fate) {
                case SKIPPED -> 0;
                case OUT_OF_RANGE -> 1000;
                case REFUSED_BY_DATABASE -> 13;
                default -> 1;
            };
            lines.append("{\"id\":%d,%s,\"level\":%d,\"ref\":\"%s\"}\n"
                    .formatted(
                            id,
                            report,
                            level,
                            fate == Fate.LOOKUP_FAILED ? LookupService.BAD : "r" + random.nextInt(5000)));
        }
        Acknowledgement told = channel.apply(lines.toString());
        fates.forEach((id, fate) -> sent.put(id, new Sent(fate, told)));
        return told;
    }

    /** The line of a record with a key of its own. With a {@code slow} value, its lookup hangs. */
    String lone(String key, String slow) {
        long id = ids.incrementAndGet();
        sent.put(id, new Sent(Fate.WRITTEN, Acknowledgement.ACKNOWLEDGED));
        return "{\"id\":%d,\"key\":\"%s\",\"seq\":1,\"level\":1,\"ref\":\"r0\",\"slow\":%s}\n"
                .formatted(id, key, Json.of(slow));
    }

    long count(Predicate<Sent> which) {
        return sent.values().stream().filter(which).count();
    }
}
