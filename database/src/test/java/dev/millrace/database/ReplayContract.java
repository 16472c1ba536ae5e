package dev.millrace.database;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.schemas.topic.Batch;
import dev.millrace.schemas.topic.BatchWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/** A replay finds its own reject and counts once, even in a database that is restored and filled in another order. */
abstract class ReplayContract extends ReplayFixture {

    ReplayContract(DatabaseServer server) {
        super(server);
    }

    @Test
    void replayTakesItsRejectOutOnceHoweverOftenItComes() {
        DirectSink sink = sink();
        sink.load(sink.message(0, 0, rejected(raw("mended")).andThen(rejected(raw("stays")))));
        Consumer<BatchWriter> replay = accepted(replayOf("mended"));

        assertThat(sink.load(sink.message(0, 1, replay), sink.message(0, 2, replay)))
                .isEqualTo(new OutcomeCounts(1, -1, 0, 0));
        assertThat(sink.load(sink.message(0, 3, replay))).isEqualTo(OutcomeCounts.NONE);

        assertThat(state()).isEqualTo("mended|stays|1|1|0");
    }

    @Test
    void refillInAnyOrderGivesTheSameRowsRejectsAndLedger() {
        database.execute("create table t (word varchar(20) check (word <> 'refused'))");
        DirectSink sink = sink();
        List<DirectSink.Message> topic = new ArrayList<>(List.of(
                sink.message(
                        0,
                        0,
                        rejected(raw("twin")).andThen(rejected(raw("twin"))).andThen(rejected(raw("again")))),
                sink.message(
                        1,
                        0,
                        rejected(raw("stays"))
                                .andThen(rejected(raw("filtered")))
                                .andThen(accepted(raw("refused"))))));
        sink.load(topic.get(0), topic.get(1));

        Consumer<BatchWriter> firstTry = accepted(replayOf("twin")).andThen(rejected(replayOf("again")));
        long filtered = replayOf("filtered").replayOf();
        Batch.Row mended = new Batch.Row(new Object[] {"mended"}, 0, false, replayOf("refused"));
        topic.add(sink.message(2, 0, firstTry.andThen(batch -> batch.skip(filtered))));
        topic.add(sink.message(3, 0, firstTry.andThen(batch -> batch.add(mended))));
        sink.load(topic.get(2));
        sink.load(topic.get(3));
        topic.add(sink.message(4, 0, accepted(replayOf("again"))));
        sink.load(topic.get(4));

        assertThat(state()).isEqualTo("again mended twin|stays twin|3|2|1");
        assertEveryRefillGives(state(), sink, topic);
    }
}
