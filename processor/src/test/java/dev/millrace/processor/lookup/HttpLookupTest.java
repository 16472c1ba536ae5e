package dev.millrace.processor.lookup;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.processor.flow.FlowTestDriver;
import dev.millrace.processor.lookup.ScriptedService.Reply;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HttpLookupTest extends ServiceFixture {
    @ParameterizedTest
    @ValueSource(strings = {"concurrency: 4", "batch: 10"})
    void keyReachesTheServiceAsThatText(String settings) {
        List<String> keys =
                List.of("a/b?c#d", "x'; drop table t; --", "50% & more+", "größe\r\nX: y", "..", "{ref}$1\\\"");
        start(settings);
        keys.forEach(key -> publish("a", key));
        driver.finish();
        assertThat(service.requests.stream().flatMap(request -> request.keys().stream()))
                .containsExactlyInAnyOrderElementsOf(keys);
        assertThat(driver.column("name"))
                .isEqualTo(
                        keys.stream().map(key -> key.toUpperCase(Locale.ROOT)).toList());
    }

    @Test
    void oneKeysLookupsRunInParallelUpToTheLimitAndLeaveInOrder() {
        CountDownLatch full = new CountDownLatch(32);
        service.script = request -> {
            full.countDown();
            full.await();
            LockSupport.parkNanos(ThreadLocalRandom.current().nextInt(5_000_000));
            return ScriptedService.normally(request);
        };
        start("concurrency: 32, timeout: 60s");
        IntStream.range(0, 500).forEach(i -> publish("same", "r" + i));
        driver.finish();
        assertThat(service.mostInFlight).hasValue(32);
        assertThat(driver.column("n"))
                .isEqualTo(LongStream.range(0, 500).boxed().toList());
    }

    @Test
    void independentLookupsRunSideBySideAndADependentOneAfter() {
        CountDownLatch together = new CountDownLatch(3);
        service.script = request -> {
            together.countDown();
            together.await();
            return Reply.json(
                    "{'v':'" + request.keys().get(0) + "-" + request.rawPath().charAt(1) + "'}");
        };
        driver = new FlowTestDriver(directory, RECORD + """
                enrich:
                  d: {http: "URL/d/{a}", key: a, fields: {d: {type: text, from: v}}}
                  a: {http: "URL/a/{ref}", key: ref, timeout: 60s, fields: {a: {type: text, from: v}}}
                  b: {http: "URL/b/{ref}", key: ref, timeout: 60s, fields: {b: {type: text, from: v}}}
                  c: {http: "URL/c/{ref}", key: ref, timeout: 60s, fields: {c: {type: text, from: v}}}
                """.replace("URL", service.url()));
        publish("x", "k");
        driver.finish();
        assertThat(Stream.of("b", "c", "d").map(driver::written)).containsExactly("k-b", "k-c", "k-a-d");
        assertThat(service.requests).hasSize(4);
    }

    @Test
    void recordsThatWantTheSameKeyShareACallAndANullKeyMakesNone() {
        start("concurrency: 4");
        IntStream.range(0, 100).forEach(i -> publish("id" + i, i == 0 ? null : "same"));
        driver.finish();
        assertThat(service.requests).hasSize(1);
        publish("again", "same");
        driver.finish();
        assertThat(service.requests).hasSize(2);
    }

    @Test
    void cacheRemembersAnswersAndMisses() {
        service.script =
                request -> request.keys().contains("gone") ? Reply.status(404) : ScriptedService.normally(request);
        start("cache: 1h, missing: reject");
        for (int round = 0; round < 3; round++) {
            publish("a", "here");
            publish("a", "gone");
            driver.finish();
        }
        assertThat(service.callsFor("gone")).isOne();
        assertThat(service.callsFor("here")).as("one call, and perhaps a probe").isBetween(1L, 2L);
        assertThat(driver.written("name")).isEqualTo("HERE HERE HERE");
        assertThat(driver.reasons()).containsOnly("lookup_missing").hasSize(3);
    }

    @Test
    void callsStartNoFasterThanTheRate() {
        start("rate: 50/s");
        long began = System.nanoTime();
        publishDistinct(26);
        driver.finish();
        assertThat(Duration.ofNanos(System.nanoTime() - began)).isGreaterThan(Duration.ofMillis(495));
    }

    @Test
    void otherApisShapesFitThroughHeadersBodyItemsAndKeysOfSeveralFields() {
        service.script = request ->
                Reply.json("{'meta':[1],'data':{'found':[{'code':'x','no':'0','info':{'name':'X0'}},null]}}");
        driver = new FlowTestDriver(directory, RECORD + """
                enrich:
                  names:
                    http: %s/search
                    batch: 10
                    headers: {Authorization: Bearer secret}
                    body: '{"query": {"ids": {keys}}}'
                    items: data.found
                    key: [ref, n]
                    match: [code, "no"]
                    fields: {name: {type: text, from: info.name}}
                """.formatted(service.url()));
        publish("a", "x");
        publish("a", "y");
        driver.finish();
        assertThat(service.requests.get(0).body())
                .isEqualTo("{\"query\": {\"ids\": [{\"code\":\"x\",\"no\":0},{\"code\":\"y\",\"no\":1}]}}");
        assertThat(service.requests.get(0).headers().get("Authorization")).containsExactly("Bearer secret");
        assertThat(driver.written("name")).isEqualTo("X0 null");
    }

    @Test
    void filterOnTheRecordsOwnFieldsSparesTheLookup() {
        driver = new FlowTestDriver(directory, yaml("") + "filter: n > 0");
        publishDistinct(2);
        driver.finish();
        assertThat(service.requests).hasSize(1);
        assertThat(driver.skipped).isEqualTo(1);
    }
}
