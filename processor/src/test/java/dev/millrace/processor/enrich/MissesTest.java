package dev.millrace.processor.enrich;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.processor.enrich.CallFailure.Kind;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Keys that are absent, and services that only say so. */
class MissesTest extends EngineFixture {
    private static final LookupAnswer NOT_FOUND = new LookupAnswer.Missing("HTTP 404");
    private static final LookupAnswer COMPLAINT =
            new LookupAnswer.Unrecognized(List.of("error"), "it has only \"error\"");

    private void startAndFind(String settings, int keys) {
        start(settings);
        submit(keys("old", keys));
        pass(20);
    }

    private void assertAllFoundOnceItRecovers() {
        service = EngineFixture::found;
        pass(60);
        assertThat(unfinished()).isEmpty();
        assertThat(writtenWithNulls()).isEmpty();
        assertThat(rejected()).isEmpty();
        assertThat(misses()).isZero();
        assertThat(trouble()).isNull();
    }

    private double misses() {
        return meters.get("millrace.lookup.misses")
                .tag("lookup", "names")
                .counter()
                .count();
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "batch: 20", "concurrency: 1", "missing: reject", "cache: 1h", "rate: 5/s"})
    void spellOfNotFoundForEveryKeyGivesNoNulls(String settings) {
        startAndFind(settings, 50);
        service = key -> NOT_FOUND;
        submit(keys("new", 200));
        pass(10);
        assertThat(trouble()).isEqualTo("keys that were found before are not found: HTTP 404");
        assertAllFoundOnceItRecovers();
    }

    @Test
    void spellOfErrorsWithStatus200GivesNoNullsAndOneWarning() {
        startAndFind("", 50);
        service = key -> COMPLAINT;
        submit(keys("new", 200));
        pass(1800);
        assertAllFoundOnceItRecovers();
        assertThat(warnings).singleElement().asString().contains("names", "it has only \"error\"");
    }

    @Test
    void loneMissIsCheckedEvenAfterARestart() {
        startAndFind("", 1);
        restart();
        service = key -> NOT_FOUND;
        submit("new");
        pass(40);
        assertAllFoundOnceItRecovers();
    }

    @ParameterizedTest
    @ValueSource(strings = {"UNREACHABLE", "BAD_GATEWAY"})
    void missJustBeforeAnOutageIsAskedAgain(Kind failure) {
        startAndFind("", 5);
        int calls = asked.size();
        service = key -> asked.size() == calls + 1 ? NOT_FOUND : fail(failure);
        submit("new");
        pass(10);
        assertAllFoundOnceItRecovers();
    }

    @Test
    void absentKeysAreCountedAndCostFewProbes() {
        startAndFind("concurrency: 4", 5);
        service = key -> key.startsWith("old") ? found(key) : NOT_FOUND;
        submit(keys("absent", 1000));
        submit("absent0");
        pass(20);
        assertThat(writtenWithNulls()).hasSize(1001);
        assertThat(misses()).isEqualTo(1001);
        assertThat(asked).hasSizeLessThan(1200);
        assertThat(warnings).isEmpty();
    }

    @Test
    void missesAreBelievedByAServiceThatIsBusyForEveryOtherCall() {
        startAndFind("concurrency: 1", 5);
        service = key -> asked.size() % 2 == 0 ? fail(Kind.BUSY) : key.startsWith("old") ? found(key) : NOT_FOUND;
        submit(keys("absent", 3));
        pass(30);
        assertThat(writtenWithNulls()).hasSize(3);
    }

    @Test
    void keyThatWasFoundAndIsDeletedIsMissingAtOnceIfAnotherIsStillThere() {
        startAndFind("concurrency: 1", 2);
        service = key -> key.equals("old0") ? found(key) : NOT_FOUND;
        submit("old1");
        pass(1);
        assertThat(writtenWithNulls()).containsExactly("old1");
    }

    @Test
    void serviceThatHasTrulyLostItsKeysIsBelievedInTheEndWithAWarning() {
        startAndFind("", 50);
        service = key -> NOT_FOUND;
        submit(keys("new", 20));
        pass(230);
        assertThat(unfinished()).hasSize(20);
        pass(20);
        assertThat(writtenWithNulls()).hasSize(20);
        assertThat(warnings).singleElement().asString().contains("4 min", "gone");
        assertThat(trouble()).isNull();

        restart();
        submit("later");
        pass(1);
        assertThat(unfinished()).isEmpty();
    }

    @Test
    void lookupThatHasNeverFoundAnythingFinishesAndWarnsOnce() {
        start("");
        service = key -> NOT_FOUND;
        submit(keys("absent", 300));
        pass(1);
        assertThat(writtenWithNulls()).hasSize(300);
        pass(10);
        assertThat(warnings).singleElement().asString().contains("names has not found any key", "HTTP 404");
    }

    @Test
    void runThatEndsAtOnceStillWarnsThatNothingWasFound() {
        start("");
        service = key -> NOT_FOUND;
        submit("absent");
        pass(1);
        enricher.close();
        assertThat(warnings).singleElement().asString().contains("has not found any key so far, such as \"absent\"");
    }

    @Test
    void defaultStandsInForAKeyThatIsMissingOrNull() {
        start("fields: {name: {type: text, default: nobody}}");
        service = key -> NOT_FOUND;
        submit(Arrays.asList("absent", null));
        pass(1);
        assertThat(rows).extracting(row -> row.values[1]).containsExactly("nobody", "nobody");
        assertThat(misses()).isOne();
    }
}
