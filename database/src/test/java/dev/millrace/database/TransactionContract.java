package dev.millrace.database;

import static dev.millrace.database.DirectSink.late;
import static dev.millrace.database.DirectSink.malformed;
import static dev.millrace.database.DirectSink.raw;
import static dev.millrace.database.DirectSink.row;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.runtime.DaemonThreads;
import dev.millrace.runtime.Outage;
import dev.millrace.schemas.topic.Batch;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A load is stored whole and once, or not at all. */
abstract class TransactionContract extends DatabaseFixture {
    private static final OutcomeCounts EVERY_OUTCOME = new OutcomeCounts(2, 1, 1, 1);
    private static final Batch.Progress PROGRESS =
            new Batch.Progress("raw", 40, 3, 2, 1, 0, new Batch.Link(1_700_000_000_000_000L, Batch.Link.NONE, 0));

    TransactionContract(DatabaseServer server) {
        super(server);
    }

    private static DirectSink.Message everyOutcome(DirectSink sink, int partition) {
        return sink.message(partition, 5, PROGRESS, batch -> {
            batch.add(row(1L));
            batch.add(late(2L));
            batch.add(malformed(raw(3, "{")));
            batch.add(new Batch.Gap(1, "bus", 4, 6));
            batch.skip(0);
        });
    }

    private void assertStoredOnce() {
        assertThat(database.rows("select id from a order by id")).containsExactly("1", "2");
        assertThat(database.rows("select id from b order by id")).containsExactly("1", "2");
        assertThat(rejects()).hasSize(1);
        assertThat(gaps()).containsExactly("bus 4-6");
        assertThat(ledger()).isEqualTo(EVERY_OUTCOME);
        assertThat(sink().position(0).offset()).isEqualTo(6);
    }

    private void assertNothingStored() {
        assertThat(database.count("a") + database.count("b")).isZero();
        assertThat(rejects()).isEmpty();
        assertThat(gaps()).isEmpty();
        assertThat(ledger()).isEqualTo(OutcomeCounts.NONE);
        assertThat(sink().position(0)).isEqualTo(new DatabaseWriter.Position(0, Batch.Progress.NONE));
    }

    private DirectSink sink() {
        return sink("id: long", "{table: a}, {table: b, upsert: [id]}");
    }

    @Test
    void rowsRejectsGapsCountsAndOffsetsAreStoredByOneWrite() {
        DirectSink sink = sink();
        DatabaseWriter.Load load = sink.encode(everyOutcome(sink, 0));
        assertNothingStored();

        assertThat(load.write()).contains(EVERY_OUTCOME);

        assertStoredOnce();
        assertThat(sink().position(0).progress()).isEqualTo(PROGRESS);
    }

    /** Another pipeline has stored the same values, so an index makes this one's write fail at the table in question. */
    @ParameterizedTest
    @CsvSource({"millrace_rejects, source", "millrace_gaps, first_missing", "millrace_offsets, written"})
    void loadThatFailsAtAnyPartLeavesNothingAndCanBeWrittenAgain(String table, String column) {
        DirectSink other = sink(pipeline("other", yaml("id: long", "{table: c}")));
        other.load(everyOutcome(other, 0));
        database.execute("create unique index clash on %s (%s)".formatted(table, column));

        try (DirectSink sink = sink()) {
            assertThatThrownBy(() -> sink.load(everyOutcome(sink, 0))).isInstanceOf(Outage.class);
        }
        assertNothingStored();

        database.execute("delete from " + table + " where pipeline = 'other'");
        DirectSink again = sink();
        again.load(everyOutcome(again, 0));
        assertStoredOnce();
    }

    @Test
    void staleWriterIsFencedAndGoesOnFromTheStoredOffset() {
        DirectSink stale = sink();
        DatabaseWriter.Load overtaken = stale.encode(everyOutcome(stale, 0));
        DirectSink owner = sink();
        owner.load(everyOutcome(owner, 0));

        assertThat(overtaken.write()).isEmpty();

        assertStoredOnce();
        assertThat(stale.write(row(3L))).isEqualTo(new OutcomeCounts(1, 0, 0, 0));
        assertThat(owner.position(0).offset()).isEqualTo(7);
    }

    @Test
    void oneStalePartitionFencesTheWholeLoad() {
        DirectSink stale = sink();
        DatabaseWriter.Load overtaken = stale.encode(everyOutcome(stale, 0), everyOutcome(stale, 1));
        assertThat(sink().writer.pass(DirectSink.TOPIC_ID, 1, 0, 2)).isTrue();

        assertThat(overtaken.write()).isEmpty();

        assertThat(stale.position(1).offset()).isEqualTo(2);
        assertNothingStored();
    }

    @Test
    void ofWritersThatRaceFromOneOffsetOneWins() {
        List<DatabaseWriter.Load> loads = Stream.generate(this::sink)
                .limit(4)
                .map(sink -> sink.encode(everyOutcome(sink, 0)))
                .toList();

        List<CompletableFuture<Optional<OutcomeCounts>>> writes = loads.stream()
                .map(load -> new DaemonThreads("writer").start(load::write))
                .toList();

        assertThat(writes.stream().map(CompletableFuture::join).flatMap(Optional::stream))
                .containsExactly(EVERY_OUTCOME);
        assertStoredOnce();
    }

    @Test
    void offsetPassesAnEmptyStretchOnlyFromWhereItIs() {
        DirectSink sink = sink();
        sink.load(everyOutcome(sink, 0));

        assertThat(sink.writer.pass(DirectSink.TOPIC_ID, 0, 6, 8)).isTrue();
        assertThat(sink.writer.pass(DirectSink.TOPIC_ID, 0, 6, 9)).isFalse();

        assertThat(sink().position(0)).isEqualTo(new DatabaseWriter.Position(8, PROGRESS));
    }

    @Test
    void newRowsTopicStartsAtZeroWithTheProgressOfTheLast() {
        DirectSink sink = sink();
        sink.load(everyOutcome(sink, 0));

        assertThat(sink.writer.claim("new rows", List.of(0, 1)))
                .isEqualTo(Map.of(
                        0, new DatabaseWriter.Position(0, PROGRESS),
                        1, new DatabaseWriter.Position(0, Batch.Progress.NONE)));
        assertStoredOnce();
    }

    @Test
    void refusedRowIsOneRejectAndIsInNoTable() {
        database.execute("create table checked (id bigint primary key, n bigint not null check (n < 100))");
        DirectSink sink = sink(
                pipeline("record: {key: id, fields: {id: long, n: long}}\nsinks: [{table: plain}, {table: checked}]"));

        OutcomeCounts counts =
                sink.write(late(1L, 100L), row(2L, 1L), row(3L, null), late(4L, 1L), row(2L, 2L), row(5L, 1L));

        assertThat(counts).isEqualTo(new OutcomeCounts(3, 3, 0, 1)).isEqualTo(ledger());
        assertThat(database.rows("select id, n from plain order by id")).containsExactly("2|1", "4|1", "5|1");
        assertThat(database.rows("select id, n from checked order by id")).containsExactly("2|1", "4|1", "5|1");
        assertThat(rejects())
                .allSatisfy(reject -> assertThat(reject.detail()).contains("checked"))
                .map(reject -> String.join(
                        " ",
                        reject.stage(),
                        reject.reason(),
                        reject.key(),
                        new String(reject.raw().bytes(), UTF_8)))
                .containsExactlyInAnyOrder(
                        "sink refused_by_database 1 [1, 100]",
                        "sink refused_by_database 3 [3, null]",
                        "sink refused_by_database 2 [2, 2]");
    }
}
