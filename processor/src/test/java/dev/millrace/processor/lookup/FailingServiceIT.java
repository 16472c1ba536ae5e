package dev.millrace.processor.lookup;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.processor.flow.FlowTestDriver;
import dev.millrace.processor.lookup.ScriptedService.Reply;
import dev.millrace.schemas.topic.Batch;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Bad keys, outages and overload. */
class FailingServiceIT extends ServiceFixture {
    private void failFor(String key, int status) {
        service.script =
                request -> request.keys().contains(key) ? Reply.status(status) : ScriptedService.normally(request);
    }

    @Test
    void keyThatAlwaysFailsIsRejectedAfterItsRetriesAndHoldsUpNoOther() {
        CountDownLatch othersWritten = new CountDownLatch(1);
        service.script = request -> {
            if (!request.keys().contains("bad")) {
                return ScriptedService.normally(request);
            }
            if (service.callsFor("bad") == 2) {
                othersWritten.await();
            }
            return Reply.status(500);
        };
        start("retries: 2, timeout: 60s");
        publish("x", "bad");
        publish("x", "bad");
        publishDistinct(8000);
        driver.runUntil(() -> driver.rows.size() == 8000);
        assertThat(driver.rejects).isEmpty();

        othersWritten.countDown();
        driver.finish();
        assertThat(driver.reasons()).containsExactly("lookup_failed", "lookup_failed");
        assertThat(driver.rejects.get(0).problem().detail())
                .isEqualTo("names: the key \"bad\": the service answered HTTP 500, after 3 tries");
        assertThat(service.callsFor("bad")).isEqualTo(3);
    }

    @ParameterizedTest
    @ValueSource(ints = {500, 400})
    void batchWithABadKeyIsSplit(int status) {
        failFor("r77", status);
        start("batch: 200, retries: 1");
        publishDistinct(200);
        driver.finish();
        assertThat(service.requests)
                .anySatisfy(
                        request -> assertThat(request.keys()).contains("r77").hasSizeGreaterThan(1));
        assertThat(driver.rows).hasSize(199);
        assertThat(driver.rejects).extracting(Batch.Reject::key).containsExactly("id77");
    }

    @Test
    void badKeyAtTheEndOfInputIsToldFromAnOutageEvenAfterARestart() {
        failFor("bad", 500);
        start("retries: 1");
        publishDistinct(5);
        driver.finish();
        publish("x", "bad");
        driver.finish();
        driver.deploy(yaml("retries: 1"));
        publish("y", "bad");
        driver.finish();
        assertThat(driver.reasons()).containsExactly("lookup_failed", "lookup_failed");
    }

    @ParameterizedTest
    @CsvSource({"500, true", "500, false", "503, true", "401, false", "400, true", "429, true"})
    void outageRejectsNothingIsShownAndEndsByItself(int status, boolean workedBefore) {
        driver = new FlowTestDriver(directory, yaml("retries: 0, concurrency: 8") + "memory: 1MB");
        publishDistinct(workedBefore ? 10 : 0);
        driver.finish();
        service.script = request -> Reply.status(status);
        publishDistinct(2000);
        driver.runUntil(() -> driver.health.notReady().containsKey("lookup names"));
        int callsSoFar = service.requests.size();
        driver.runUntil(() -> service.requests.size() >= callsSoFar + 3);
        assertThat(driver.health.notReady().get("lookup names")).endsWith("the service answered HTTP " + status);
        assertThat(driver.gauge("memory.used.bytes")).isLessThan(1 << 20);
        assertThat(driver.unread()).isGreaterThan(1000);

        service.script = ScriptedService::normally;
        driver.finish();
        assertThat(driver.rejects).isEmpty();
        assertThat(driver.rows).hasSize(workedBefore ? 2010 : 2000);
        assertThat(driver.health.notReady()).isEmpty();
    }

    @Test
    void serviceThatIsNotListeningIsAnOutage() {
        start("retries: 0");
        service.close();
        publishDistinct(3);
        driver.runUntil(() -> !driver.health.notReady().isEmpty());
        assertThat(driver.health.notReady().get("lookup names")).startsWith("cannot reach 127.0.0.1:");
        assertThat(driver.rejects).isEmpty();
    }

    @Test
    void replyThatRacesItsTimeoutHasOneOutcome() {
        Set<String> raced = ConcurrentHashMap.newKeySet();
        service.script = request -> {
            if (raced.add(request.keys().get(0))) {
                LockSupport.parkNanos(ThreadLocalRandom.current().nextLong(90_000_000, 102_000_000));
            }
            return ScriptedService.normally(request);
        };
        start("timeout: 100ms, retries: 20, concurrency: 64");
        publishDistinct(200);
        driver.finish();
        driver.runUntil(() -> driver.gauge("lookup.in.flight") == 0);
        assertThat(driver.column("n")).hasSize(200).doesNotHaveDuplicates();
        assertThat(driver.gauge("lookup.waiting.keys")).isZero();
        assertThat(driver.gauge("memory.used.bytes")).isZero();
    }

    @Test
    void partitionRevokedFiftyTimesWithCallsInFlightLosesAndLeaksNothing() {
        Semaphore replies = new Semaphore(0);
        service.script = request -> {
            replies.acquire();
            return ScriptedService.normally(request);
        };
        start("concurrency: 4, timeout: 60s");
        for (int round = 0; round < 50; round++) {
            IntStream.range(0, 20)
                    .forEach(i -> publish("id" + i % 3, UUID.randomUUID().toString()));
            driver.runUntil(() -> service.inFlight.get() == 4);
            replies.release(10);
            driver.read();
            driver.wake();
            driver.crash();
        }
        replies.release(100_000);
        driver.finish();
        assertThat(driver.column("n")).hasSize(1000).doesNotHaveDuplicates();
        assertThat(driver.rows.stream()
                        .filter(row -> row.values()[0].equals("id0"))
                        .map(row -> (Long) row.values()[1]))
                .isSorted();
        assertThat(service.mostInFlight).hasValue(4);
        driver.runUntil(() -> driver.gauge("lookup.in.flight") == 0 && driver.gauge("lookup.waiting.keys") == 0);
    }

    @Test
    void retryAfterIsHonouredAndConcurrencyDropsAndClimbsBack() {
        AtomicLong refusedAt = new AtomicLong();
        AtomicLong nextAt = new AtomicLong();
        service.script = request -> {
            if (refusedAt.compareAndSet(0, System.nanoTime())) {
                return new Reply(429, "", Map.of("Retry-After", "1"));
            }
            nextAt.compareAndSet(0, System.nanoTime());
            return ScriptedService.normally(request);
        };
        start("concurrency: 16, retries: 0");
        publishDistinct(1);
        driver.runUntil(() -> driver.gauge("lookup.limit") < 16);
        publishDistinct(1000);
        driver.finish();
        assertThat(nextAt.get() - refusedAt.get()).isGreaterThanOrEqualTo(SECONDS.toNanos(1));
        assertThat(driver.gauge("lookup.limit")).isEqualTo(16);
        assertThat(driver.rows).hasSize(1001);
    }

    @Test
    void oversizedOrUnreadableReplyFailsOnlyItsKey() {
        service.script = request -> switch (request.keys().get(0)) {
            case "huge" -> Reply.json("{'name':'" + "x".repeat(5000) + "'}");
            case "html" -> Reply.json("<html>");
            case "shape" -> Reply.json("{'name':{}}");
            default -> ScriptedService.normally(request);
        };
        start("max_reply: 1KB, retries: 0");
        publishDistinct(2);
        driver.finish();
        Stream.of("huge", "html", "shape").forEach(ref -> publish(ref, ref));
        driver.finish();
        assertThat(driver.rejects.stream()
                        .map(reject -> reject.problem().detail())
                        .sorted())
                .satisfiesExactly(
                        detail -> assertThat(detail).contains("html", "not valid JSON"),
                        detail -> assertThat(detail).contains("huge", "over the limit of 1 KB (max_reply)"),
                        detail -> assertThat(detail).contains("shape", "is an object"));
    }
}
