package dev.millrace.database;

import static dev.millrace.database.DirectSink.late;
import static dev.millrace.database.DirectSink.raw;
import static dev.millrace.database.DirectSink.row;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Reason;
import dev.millrace.schemas.record.Layout;
import dev.millrace.schemas.record.Origin;
import dev.millrace.schemas.record.RawRecord;
import dev.millrace.schemas.topic.Batch;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What a {@link LedgerReader} sees. */
abstract class LedgerReaderContract extends DatabaseFixture {
    private static final String HOSTILE = "x' or '1'='1";

    LedgerReaderContract(DatabaseServer server) {
        super(server);
    }

    private static Batch.Reject reject(long line, Batch.Stage stage, Reason reason, String key) {
        return new Batch.Reject(stage, new Problem(reason, "why"), key, raw(line, "x"));
    }

    private List<Long> lines(
            List<String> reasons, List<String> stages, String key, Instant since, long limit, boolean newestFirst) {
        return rejects(new LedgerReader.Selection(reasons, stages, key, since, limit, newestFirst)).stream()
                .map(reject -> reject.raw().line())
                .toList();
    }

    @Test
    void databaseWithNoTablesReadsAsEmptyAndStaysSo() throws SQLException {
        assertThat(readLedger(LedgerReader::snapshot)).isEqualTo(new LedgerReader.Snapshot(List.of(), 0));
        assertThat(rejects()).isEmpty();
        assertThat(gaps()).isEmpty();
        assertThat(database.tables()).isEmpty();
    }

    @Test
    void eachSnapshotHasEveryPartitionAsItIsThen() {
        DirectSink sink = sink("id: long", "{table: t}");
        Batch.Progress progress = new Batch.Progress("raw", 40, -3, 2, 0, 0, Batch.Progress.NONE.link());
        sink.load(sink.message(0, 4, progress, batch -> batch.add(late(1L))));
        LedgerReader.PartitionProgress first =
                new LedgerReader.PartitionProgress(DirectSink.TOPIC_ID, 0, 5, new OutcomeCounts(1, 0, 0, 1), progress);

        try (LedgerReader reader = database.database().openLedger(PIPELINE)) {
            assertThat(reader.snapshot().partitions()).containsExactly(first);
            sink.load(sink.message(1, 8, batch -> batch.skip(0)));

            assertThat(reader.snapshot().partitions())
                    .containsExactlyInAnyOrder(
                            first,
                            new LedgerReader.PartitionProgress(
                                    DirectSink.TOPIC_ID, 1, 9, new OutcomeCounts(0, 0, 1, 0), Batch.Progress.NONE));
        }
    }

    @Test
    void rejectKeepsItsBytesAndItsPlace() {
        byte[] bytes = {0, -1, '\\', '\'', '\n', -61};
        Origin origin = new Origin("c:/in's.json", Layout.JSON);
        DirectSink sink = sink("id: long", "{table: t}");

        sink.load(sink.message(
                0,
                0,
                batch -> batch.add(new Batch.Reject(
                        Batch.Stage.ENRICH,
                        new Problem(Reason.LOOKUP_FAILED, "it's 100% \\ é"),
                        HOSTILE,
                        new RawRecord(origin, 12, bytes)))));

        assertThat(rejects()).singleElement().satisfies(reject -> {
            assertThat(List.of(reject.stage(), reject.reason(), reject.detail(), reject.key()))
                    .containsExactly("enrich", "lookup_failed", "it's 100% \\ é", HOSTILE);
            assertThat(reject.raw().origin()).isEqualTo(origin);
            assertThat(reject.raw().line()).isEqualTo(12);
            assertThat(reject.raw().bytes()).isEqualTo(bytes);
        });
    }

    @Test
    void rejectsAreSelectedByReasonStageKeyTimeAndNumber() {
        DirectSink sink = sink("id: long", "{table: t}");
        sink.load(sink.message(0, 0, batch -> {
            batch.add(reject(1, Batch.Stage.PARSE, Reason.MALFORMED, null));
            batch.add(reject(2, Batch.Stage.ORDER, Reason.DUPLICATE, HOSTILE));
            batch.add(reject(3, Batch.Stage.ORDER, Reason.LATE, "bus"));
        }));
        Instant stored = rejects().get(0).time();
        List<String> any = List.of();

        assertThat(lines(List.of("malformed", "late"), any, null, null, 9, false))
                .containsExactly(1L, 3L);
        assertThat(lines(any, List.of("order"), null, null, 9, false)).containsExactly(2L, 3L);
        assertThat(lines(List.of("malformed"), List.of("order"), null, null, 9, false))
                .isEmpty();
        assertThat(lines(any, any, HOSTILE, null, 9, false)).containsExactly(2L);
        assertThat(lines(any, any, null, stored, 9, false)).containsExactly(1L, 2L, 3L);
        assertThat(lines(any, any, null, stored.plusSeconds(600), 9, false)).isEmpty();
        assertThat(lines(any, any, null, null, 2, true)).containsExactly(3L, 2L);
    }

    @Test
    void gapShrinksAndGoesAsItIsFilled() {
        DirectSink sink = sink("id: long", "{table: t}");
        sink.load(
                sink.message(0, 0, batch -> batch.add(new Batch.Gap(1, "bus", 4, 9))),
                sink.message(1, 0, batch -> batch.add(new Batch.Gap(1, "tram", 2, 2))));
        assertThat(gaps()).containsExactlyInAnyOrder("bus 4-9", "tram 2-2");
        assertThat(readLedger(reader -> reader.newestGaps(1).size()).intValue()).isEqualTo(1);

        sink.load(
                sink.message(0, 1, batch -> batch.add(new Batch.Gap(1, "bus", 5, 9))),
                sink.message(0, 2, batch -> batch.add(new Batch.Gap(1, "bus", 6, 9))),
                sink.message(1, 1, batch -> batch.add(new Batch.Gap(1, "tram", 3, 2))));

        assertThat(gaps()).containsExactly("bus 6-9");
        assertThat(readLedger(LedgerReader::snapshot).gaps()).isEqualTo(1);
    }

    @Test
    void pipelinesThatShareATableKeepTheirOwnLedgers() {
        for (String name : List.of("other", PIPELINE)) {
            DirectSink sink = sink(pipeline(name, yaml("id: long", "{table: t}")));
            assertThat(sink.position(0).offset()).isZero();
            sink.load(sink.message(0, 0, batch -> {
                batch.add(row(1L));
                batch.add(reject(1, Batch.Stage.ORDER, Reason.LATE, name));
                batch.add(new Batch.Gap(1, name, 1, 2));
            }));
        }

        assertThat(database.count("t")).isEqualTo(2);
        assertThat(ledger()).isEqualTo(new OutcomeCounts(1, 1, 0, 0));
        assertThat(rejects()).map(LedgerReader.StoredReject::key).containsExactly(PIPELINE);
        assertThat(gaps()).containsExactly(PIPELINE + " 1-2");
    }
}
