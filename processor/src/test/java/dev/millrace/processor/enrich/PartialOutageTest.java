package dev.millrace.processor.enrich;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.processor.enrich.CallFailure.Kind;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Outages that a probe does not show, and the bad keys that must not be taken for them. */
class PartialOutageTest extends EngineFixture {
    private void answerOnlyOldKeys(Kind failure) {
        submit(keys("old", 100));
        pass(10);
        service = key -> key.startsWith("old") ? found(key) : fail(failure);
    }

    private void assertRecovers() {
        service = EngineFixture::found;
        pass(60);
        assertThat(unfinished()).isEmpty();
        assertThat(rejected()).isEmpty();
        assertThat(writtenWithNulls()).isEmpty();
        assertThat(trouble()).isNull();
    }

    @ParameterizedTest
    @CsvSource({
        "BAD_GATEWAY, ''",
        "BAD_GATEWAY, 'retries: 0'",
        "BAD_GATEWAY, 'concurrency: 1'",
        "BAD_GATEWAY, 'batch: 50'",
        "ERROR, ''",
        "ERROR, 'batch: 500'",
        "UNAVAILABLE, ''",
        "TIMEOUT, ''",
        "TIMEOUT, 'concurrency: 1'"
    })
    void outageBehindACacheRejectsNothing(Kind failure, String settings) {
        start(settings);
        answerOnlyOldKeys(failure);
        submit(keys("new", 200));
        pass(600);
        assertThat(rejected()).isEmpty();
        assertThat(trouble()).contains("too few new ones are answered");
        assertRecovers();
    }

    @Test
    void keysThatTheCacheHasGoOnDuringItsOutageAndTheOthersAreTriedSlowly() {
        start("");
        answerOnlyOldKeys(Kind.BAD_GATEWAY);
        submit(keys("new", 200));
        pass(10);
        int calls = asked.size();
        submit(keys("old", 100));
        pass(30);
        assertThat(unfinished()).isEqualTo(keys("new", 200));
        assertThat(asked.size() - calls).isBetween(110, 160);
    }

    @Test
    void outageBehindACacheIsSeenInLightTraffic() {
        start("");
        answerOnlyOldKeys(Kind.BAD_GATEWAY);
        for (String key : keys("new", 20)) {
            submit(List.of(key, "old1"));
            pass(2);
        }
        assertRecovers();
    }

    @Test
    void outageBehindACacheIsSeenAfterARestartThatMakesEveryKeyNew() {
        start("");
        answerOnlyOldKeys(Kind.BAD_GATEWAY);
        restart();
        for (int i = 0; i < 100; i++) {
            submit(List.of("old" + i, "new" + i, "newer" + i));
        }
        pass(40);
        assertRecovers();
    }

    @ParameterizedTest
    @CsvSource({
        "ERROR, 2, ''",
        "ERROR, 10, 'batch: 1000'",
        "BAD_GATEWAY, 5, ''",
        "BAD_GATEWAY, 5, 'batch: 100'",
        "REFUSED, 2, ''",
        "REFUSED, 3, 'batch: 100'",
        "TIMEOUT, 50, ''"
    })
    void badKeysAmongNewOnesAreRejectedHoweverMany(Kind failure, int every, String settings) {
        start(settings);
        service = key -> Integer.parseInt(key) % every == 0 ? fail(failure) : found(key);
        submit(keys("", 1000));
        pass(120);
        assertThat(unfinished()).isEmpty();
        assertThat(rejected()).hasSize((1000 + every - 1) / every);
        assertThat(trouble()).isNull();
    }

    @ParameterizedTest
    @EnumSource(names = {"ERROR", "BAD_GATEWAY", "UNAVAILABLE", "TIMEOUT", "REFUSED"})
    void fewBadKeysAtTheEndAreRejected(Kind failure) {
        start("");
        answerOnlyOldKeys(failure);
        submit(keys("bad", 9));
        pass(90);
        assertThat(rejected()).isEqualTo(keys("bad", 9));
    }

    @Test
    void keysThatWereRejectedBeforeDoNotAddUpToAnOutage() {
        start("");
        answerOnlyOldKeys(Kind.ERROR);
        for (int known = 5; known <= 30; known += 5) {
            submit(keys("bad", known));
            pass(10);
            assertThat(unfinished()).isEmpty();
        }
    }

    @Test
    void manyKeysThatNeverWorkWhileOthersDoAreRejectedInTheEndWithAWarning() {
        start("");
        answerOnlyOldKeys(Kind.ERROR);
        submit(keys("bad", 50));
        pass(14 * 60);
        assertThat(rejected()).isEmpty();
        pass(2 * 60);
        assertThat(rejected()).hasSize(50);
        assertThat(warnings).singleElement().asString().contains("15 min", "bad keys");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "batch: 100", "concurrency: 1", "rate: 1/s"})
    void serviceThatRefusesEveryKeyFromTheStartIsWaitedFor(String settings) {
        start(settings);
        service = key -> fail(Kind.REFUSED);
        submit(keys("k", 300));
        pass(3600);
        assertThat(unfinished()).hasSize(300);
        assertThat(trouble()).isEqualTo("every key fails: it says REFUSED");
        service = EngineFixture::found;
        pass(300);
        assertRecovers();
    }

    @Test
    void refusalsThatAreOnTheirWayWhenTheOutageEndsDoNotCount() {
        start("");
        service = key -> asked.lastIndexOf(key) < 100 ? fail(Kind.REFUSED) : found(key);
        submit(keys("k", 300));
        pass(10);
        assertRecovers();
    }

    @Test
    void refusedKeysAtTheStartAreRejectedOnceAnotherIsAnswered() {
        start("");
        service = key -> key.startsWith("bad") ? fail(Kind.REFUSED) : found(key);
        submit(keys("bad", 100));
        submit("good");
        pass(5);
        assertThat(unfinished()).isEmpty();
        assertThat(rejected()).hasSize(100);
    }

    @Test
    void loneRefusedKeyIsRejectedAfterOneCallEvenIfNothingHasWorked() {
        start("");
        service = key -> fail(Kind.REFUSED);
        submit("bad");
        pass(5);
        assertThat(rejected()).containsExactly("bad");
        assertThat(Collections.frequency(asked, "bad")).isOne();
        assertThat(warnings).singleElement().asString().contains("has not had an answer for any");
    }

    @Test
    void serviceThatFailsOneCallInFiveRejectsNothing() {
        start("retries: 10");
        service = key -> asked.size() % 5 == 0 ? fail(Kind.BAD_GATEWAY) : found(key);
        for (int round = 0; round < 10; round++) {
            submit(keys("k", 500));
            pass(20);
        }
        assertRecovers();
    }
}
