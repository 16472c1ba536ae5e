package dev.millrace.database.postgres;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.database.DirectSink;
import dev.millrace.database.ReplayFixture;
import dev.millrace.schemas.record.RawRecord;
import dev.millrace.schemas.topic.Batch;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Version 1 of the tables, which only PostgreSQL had, named a reject by its serial ID. */
class SerialReplaysIT extends ReplayFixture {
    private static final Batch.Progress VERSION_1 =
            new Batch.Progress("raw", 0, 0, 0, 0, 0, new Batch.Link(Batch.Link.UNNUMBERED, Batch.Link.UNNUMBERED, 0));
    private static final Batch.Progress VERSION_2 = Batch.Progress.NONE;

    SerialReplaysIT() {
        super(PostgresServer.shared());
    }

    private static RawRecord replayOfSerial(long id, String text) {
        return new RawRecord(raw(text).origin(), 1, raw(text).bytes(), id);
    }

    @Override
    protected void restoreEmpty() {
        database.execute("truncate t, millrace_offsets, millrace_rejects, millrace_replays restart identity");
    }

    @Test
    void replaysThatNameASerialIdFindTheirRejectsInARefill() {
        DirectSink sink = sink();
        assertEveryRefillGives(
                "again mended|stays|2|1|0",
                sink,
                List.of(
                        sink.message(0, 0, VERSION_1, rejected(raw("mended")).andThen(rejected(raw("again")))),
                        sink.message(1, 0, VERSION_1, rejected(raw("stays"))),
                        sink.message(
                                2,
                                0,
                                VERSION_1,
                                accepted(replayOfSerial(1, "mended")).andThen(rejected(replayOfSerial(2, "again")))),
                        sink.message(2, 1, VERSION_1, accepted(replayOfSerial(1, "mended"))),
                        sink.message(3, 0, VERSION_1, accepted(replayOfSerial(4, "again")))));
    }

    @Test
    void rejectThatVersionOneStoredIsReplayedOnceAndItsRepeatTakesNoOther() {
        DirectSink sink = sink();
        sink.load(sink.message(0, 0, VERSION_1, rejected(raw("old")).andThen(rejected(raw("other")))));
        database.execute("update millrace_rejects set replay_id = null, record_id = null");
        RawRecord replay = replayOf("old");
        assertThat(replay.replayOf()).isEqualTo(1);

        sink.load(sink.message(0, 1, VERSION_2, accepted(replay)));
        sink.load(sink.message(0, 2, VERSION_2, accepted(replay).andThen(accepted(replayOfSerial(2, "not other")))));
        sink.load(sink.message(0, 3, VERSION_2, rejected(raw("old"))));

        assertThat(state()).isEqualTo("old|old other|1|2|0");
    }
}
