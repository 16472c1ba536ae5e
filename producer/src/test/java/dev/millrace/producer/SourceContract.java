package dev.millrace.producer;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.formats.Frame;
import dev.millrace.schemas.Reason;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What every source guarantees. A source's test extends {@link PullSourceContract} or {@link PushSourceContract}. */
public abstract class SourceContract extends ProducerFixture {
    SourceContract() {}

    /** The source's entry in the pipeline file, written as in YAML's braces. It must keep running, and read JSON. */
    protected abstract String source();

    /** A regular expression for what a reject calls a record of the first input, counting from 1. */
    protected abstract String origin(int number);

    /** Starts a producer, and gives its source these records. */
    abstract RunningProducer startWith(List<String> records) throws Exception;

    @Test
    void everyRecordIsPublishedOnceAndInOrderWithItsBytesAndOrigin() throws Exception {
        List<String> records = new ArrayList<>(List.of(
                "{ \"n\" : 1.50e1,\t\"city\":\"Łódź 🚲\", \"escaped\":\"\\u00e9\\n\" }", "{\"n\":0}", "{\"n\":0}"));
        records.addAll(records(1, 1000));
        awaitPublished(startWith(records), records);

        List<Frame> frames = frames();
        for (int i = 0; i < frames.size(); i++) {
            assertThat(frames.get(i).problem()).isNull();
            assertThat(frames.get(i).record().source()).matches(origin(i + 1));
            assertThat(frames.get(i).record().origin().layout().format()).isEqualTo("json");
        }
    }

    @Test
    void malformedAndOversizedRecordsArePassedOnAndCostNoNeighbour() throws Exception {
        maxSize = "1KB";
        List<String> good = records(1, 3);
        String oversized = padded(0, 5000);
        startWith(List.of(good.get(0), "{broken", good.get(1), oversized, good.get(2)))
                .awaitThat(() -> published().contains(good.get(2)));

        assertThat(frames())
                .filteredOn(frame -> good.contains(text(frame)) && frame.problem() == null)
                .extracting(ProducerFixture::text)
                .isEqualTo(good);
        assertThat(frames())
                .filteredOn(frame -> !good.contains(text(frame)))
                .satisfiesExactlyInAnyOrder(
                        frame -> {
                            assertThat(text(frame)).isEqualTo("{broken");
                            assertThat(frame.record().source()).matches(origin(2));
                        },
                        frame -> {
                            assertThat(text(frame))
                                    .hasSizeGreaterThanOrEqualTo(1000)
                                    .isSubstringOf(oversized)
                                    .startsWith("{");
                            assertThat(frame.record().source()).matches(origin(4));
                            assertThat(frame.problem()).isNotNull();
                            assertThat(frame.problem().reason()).isEqualTo(Reason.TOO_LARGE);
                            assertThat(frame.problem().detail()).contains("the limit is 1 KB");
                        });
    }
}
