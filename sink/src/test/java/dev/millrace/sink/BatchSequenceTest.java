package dev.millrace.sink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.database.DatabaseWriter;
import dev.millrace.runtime.LossPolicy;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.topic.Batch;
import dev.millrace.sink.BatchSequence.Action;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BatchSequenceTest {
    private final List<String> warnings = new ArrayList<>();

    private static Batch.Progress batch(String rawTopic, long number, long previous, long unfinished) {
        return new Batch.Progress(
                rawTopic, 10 * number, 0, 0, unfinished, 0, new Batch.Link(number, previous, 10 * previous));
    }

    private static Batch.Progress batch(long number, long previous) {
        return batch("raw", number, previous, 0);
    }

    /** Partition 0 is at offset 20, after this batch, and partition 1 has had none. */
    private BatchSequence after(Batch.Progress last, boolean skipMissing) {
        BatchSequence sequence = new BatchSequence("p.rows", new LossPolicy(skipMissing, new Warnings(warnings::add)));
        sequence.reset(Map.of(
                0, new DatabaseWriter.Position(20, last), 1, new DatabaseWriter.Position(0, Batch.Progress.NONE)));
        return sequence;
    }

    @Test
    void batchThatNamesTheLastIsWrittenWhateverTheHoleInTheOffsets() {
        BatchSequence sequence = after(batch(5, 4), false);

        assertThat(sequence.check(0, 23, batch(8, 5))).isEqualTo(Action.WRITE);
        sequence.take(0, 23, batch(8, 5));

        assertThat(sequence.offset(0)).isEqualTo(24);
        assertThat(sequence.check(0, 24, batch(9, 8))).isEqualTo(Action.WRITE);
        assertThat(sequence.check(1, 0, batch(3, Batch.Link.NONE))).isEqualTo(Action.WRITE);
        assertThat(warnings).isEmpty();
    }

    @Test
    void batchesOfFormatVersionOneFollowEachOtherAndLeadToNumberedOnes() {
        Batch.Progress unnumbered = batch(Batch.Link.UNNUMBERED, Batch.Link.UNNUMBERED);
        BatchSequence sequence = after(unnumbered, false);

        assertThat(sequence.check(1, 0, unnumbered)).isEqualTo(Action.WRITE);
        assertThat(sequence.check(0, 20, unnumbered)).isEqualTo(Action.WRITE);
        assertThat(sequence.check(0, 20, batch(7, Batch.Link.UNNUMBERED))).isEqualTo(Action.WRITE);
    }

    @Test
    void missingBatchStopsTheSinkThoughTheOffsetsHaveNoHole() {
        assertThatThrownBy(() -> after(batch(5, 4), false).check(0, 20, batch(7, 6)))
                .hasMessageContainingAll(
                        "p.rows-0 has lost batches", "up to raw offset 50", "starts from 60", "--skip-missing");
        assertThatThrownBy(() -> after(batch(5, 4), false).check(1, 0, batch(7, 6)))
                .hasMessageContaining("p.rows-1 has lost batches");
    }

    @ParameterizedTest
    @ValueSource(longs = {Batch.Link.NONE, 3})
    void processorThatHasGoneBackStopsTheSink(long previous) {
        assertThatThrownBy(() -> after(batch(5, 4), false).check(0, 20, batch(7, previous)))
                .hasMessageContaining("the processor has lost state");
    }

    @Test
    void newTopicsAreTakenWithAWarningUnlessRecordsWentWithTheOld() {
        Batch.Progress first = batch("new raw", 7, Batch.Link.NONE, 0);

        assertThat(after(batch(5, 4), false).check(0, 0, first)).isEqualTo(Action.WRITE);
        assertThat(warnings).singleElement().asString().contains("rows from earlier topics");
        assertThatThrownBy(() -> after(batch("raw", 5, 4, 3), false).check(0, 0, first))
                .hasMessageContaining("the topics have been replaced, and 3 records");
    }

    @Test
    void acceptedLossStartsASearchThatEndsAtTheFirstBatchNotWritten() {
        BatchSequence sequence = after(batch(5, 4), true);
        assertThat(sequence.check(0, 20, batch(9, 8))).isEqualTo(Action.SEARCH);
        assertThat(warnings).singleElement().asString().contains("has lost batches", "going on");

        sequence.search(0);

        assertThat(sequence.check(0, 16, batch(4, 3))).isEqualTo(Action.IGNORE);
        assertThat(sequence.check(0, 17, batch(5, 4))).isEqualTo(Action.IGNORE);
        // The log was cut, and has given this offset out again.
        assertThat(sequence.check(0, 18, batch(7, 6))).isEqualTo(Action.WRITE);
        sequence.take(0, 18, batch(7, 6));
        assertThat(sequence.check(0, 19, batch(9, 8))).isEqualTo(Action.SEARCH);
    }

    @Test
    void searchStartsAMinuteBeforeTheLastBatch() {
        BatchSequence sequence = after(batch(1_700_000_060_000_000L, 4), true);

        assertThat(sequence.search(0)).isEqualTo(1_700_000_000_000L);
        assertThat(sequence.search(1)).isZero();
    }

    @Test
    void passingMovesTheOffsetAndKeepsTheLink() {
        BatchSequence sequence = after(batch(5, 4), false);

        sequence.pass(0, 22);

        assertThat(sequence.offset(0)).isEqualTo(22);
        assertThat(sequence.check(0, 22, batch(6, 5))).isEqualTo(Action.WRITE);
    }

    @Test
    void resetForgetsSearchesAndWhatWasInHand() {
        BatchSequence sequence = after(batch(5, 4), false);
        sequence.take(0, 20, batch(6, 5));
        sequence.search(0);

        sequence.reset(Map.of(0, new DatabaseWriter.Position(20, batch(5, 4))));

        assertThat(sequence.has(1)).isFalse();
        assertThat(sequence.offset(0)).isEqualTo(20);
        assertThatThrownBy(() -> sequence.check(0, 21, batch(7, 6))).hasMessageContaining("has lost batches");
    }
}
