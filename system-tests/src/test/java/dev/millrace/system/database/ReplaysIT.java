package dev.millrace.system.database;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.database.LedgerReader;
import dev.millrace.database.OutcomeCounts;
import dev.millrace.database.postgres.PostgresLedgerReader;
import dev.millrace.ledger.Ledger;
import dev.millrace.producer.publish.RejectReplayer;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Reason;
import dev.millrace.schemas.record.RawRecord;
import dev.millrace.schemas.topic.Batch;
import dev.millrace.schemas.topic.BatchWriter;
import dev.millrace.system.database.DirectSink.Message;
import dev.millrace.system.harness.Child;
import dev.millrace.system.harness.ProjectFixture;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A replay finds its own reject, even in a database that has been restored and is filled again in another order. */
class ReplaysIT extends ProjectFixture {
    private static final Batch.Progress VERSION_1 =
            new Batch.Progress("raw", 0, 0, 0, 0, 0, new Batch.Link(Batch.Link.UNNUMBERED, Batch.Link.UNNUMBERED, 0));
    private static final Batch.Progress VERSION_2 = Batch.Progress.NONE;

    @BeforeEach
    void define() {
        project.define("record: {fields: {text: text}}\nsinks: [{table: t}]");
    }

    private Message message(int partition, long offset, Batch.Progress progress, Consumer<BatchWriter> content) {
        BatchWriter batch = new BatchWriter(project.pipeline().columns());
        content.accept(batch);
        return new Message(partition, offset, batch.finish(progress));
    }

    private static Consumer<BatchWriter> rejected(RawRecord raw) {
        return batch -> batch.add(new Batch.Reject(Batch.Stage.PARSE, new Problem(Reason.MALFORMED, "bad"), null, raw));
    }

    private static Consumer<BatchWriter> accepted(RawRecord raw) {
        return batch -> batch.add(new Batch.Row(new Object[] {text(raw)}, 0, false, raw));
    }

    private static String text(RawRecord raw) {
        return new String(raw.bytes(), UTF_8);
    }

    private static RawRecord raw(String text) {
        return DirectSink.raw(1, text);
    }

    private static RawRecord replayOfSerial(long id, String text) {
        return new RawRecord(raw(text).origin(), 1, raw(text).bytes(), id);
    }

    /** The stored rejects, as the command would publish them. */
    private List<RawRecord> replays() {
        List<RawRecord> found = new ArrayList<>();
        try (LedgerReader ledgerReader = new PostgresLedgerReader(project.name, database.url())) {
            ledgerReader.rejects(
                    new LedgerReader.Selection(List.of(), List.of(), null, null, Long.MAX_VALUE, false),
                    reject -> found.add(reject.raw()));
        }
        return found;
    }

    private RawRecord replayOf(String text) {
        return replays().stream()
                .filter(raw -> text(raw).equals(text))
                .findFirst()
                .orElseThrow();
    }

    private void restoreEmpty() {
        database.execute("truncate t, millrace_offsets, millrace_rejects, millrace_replays restart identity");
    }

    /** The rows, the rejects, and the ledger's written, rejected and skipped. */
    private String state() {
        return database.value("""
                select (select string_agg(text, ' ' order by text) from t),
                    (select string_agg(encode(raw, 'escape'), ' ' order by raw) from millrace_rejects),
                    sum(written), sum(rejected), sum(skipped)
                from millrace_offsets""");
    }

    /** Fills an empty database with the messages, in loads of any size and with the partitions in any order. */
    private void assertEveryRefillGives(String expected, DirectSink sink, List<Message> messages) {
        for (int seed = 0; seed < 12; seed++) {
            Random random = new Random(seed);
            List<Message> left = new ArrayList<>(messages);
            List<Integer> turns =
                    new ArrayList<>(left.stream().map(Message::partition).toList());
            Collections.shuffle(turns, random);
            restoreEmpty();
            while (!turns.isEmpty()) {
                List<Message> load = new ArrayList<>();
                for (int size = 1 + random.nextInt(turns.size()); size > 0; size--) {
                    int partition = turns.remove(0);
                    Message next = left.stream()
                            .filter(each -> each.partition() == partition)
                            .findFirst()
                            .orElseThrow();
                    left.remove(next);
                    load.add(next);
                }
                sink.load(load.toArray(Message[]::new));
            }
            assertThat(state()).as("seed %d", seed).isEqualTo(expected);
        }
    }

    @Test
    void refillInAnyOrderGivesTheSameRowsRejectsAndLedger() {
        database.execute("create table t (text text check (text <> 'refused'))");
        DirectSink sink = new DirectSink(project);
        List<Message> topic = new ArrayList<>(List.of(
                message(
                        0,
                        0,
                        VERSION_2,
                        rejected(raw("twin")).andThen(rejected(raw("twin"))).andThen(rejected(raw("again")))),
                message(
                        1,
                        0,
                        VERSION_2,
                        rejected(raw("stays"))
                                .andThen(rejected(raw("filtered")))
                                .andThen(accepted(raw("refused"))))));
        sink.load(topic.get(0), topic.get(1));

        Consumer<BatchWriter> firstTry = accepted(replayOf("twin")).andThen(rejected(replayOf("again")));
        long filtered = replayOf("filtered").replayOf();
        Batch.Row mended = new Batch.Row(new Object[] {"mended"}, 0, false, replayOf("refused"));
        topic.add(message(2, 0, VERSION_2, firstTry.andThen(batch -> batch.skip(filtered))));
        topic.add(message(3, 0, VERSION_2, firstTry.andThen(batch -> batch.add(mended))));
        sink.load(topic.get(2));
        sink.load(topic.get(3));
        topic.add(message(4, 0, VERSION_2, accepted(replayOf("again"))));
        sink.load(topic.get(4));

        assertThat(state()).isEqualTo("again mended twin|stays twin|3|2|1");
        assertEveryRefillGives(state(), sink, topic);
    }

    @Test
    void replaysThatNameASerialIdFindTheirRejectsInARefill() {
        assertEveryRefillGives(
                "again mended|stays|2|1|0",
                new DirectSink(project),
                List.of(
                        message(0, 0, VERSION_1, rejected(raw("mended")).andThen(rejected(raw("again")))),
                        message(1, 0, VERSION_1, rejected(raw("stays"))),
                        message(
                                2,
                                0,
                                VERSION_1,
                                accepted(replayOfSerial(1, "mended")).andThen(rejected(replayOfSerial(2, "again")))),
                        message(2, 1, VERSION_1, accepted(replayOfSerial(1, "mended"))),
                        message(3, 0, VERSION_1, accepted(replayOfSerial(4, "again")))));
    }

    @Test
    void rejectThatVersionOneStoredIsReplayedOnceAndItsRepeatTakesNoOther() {
        DirectSink sink = new DirectSink(project);
        sink.load(message(0, 0, VERSION_1, rejected(raw("old")).andThen(rejected(raw("other")))));
        database.execute("update millrace_rejects set replay_id = null, record_id = null");
        RawRecord replay = replayOf("old");
        assertThat(replay.replayOf()).isEqualTo(1);

        sink.load(message(0, 1, VERSION_2, accepted(replay)));
        sink.load(message(0, 2, VERSION_2, accepted(replay).andThen(accepted(replayOfSerial(2, "not other")))));
        sink.load(message(0, 3, VERSION_2, rejected(raw("old"))));

        assertThat(state()).isEqualTo("old|old other|1|2|0");
    }

    @Test
    void databaseThatIsRestoredAfterAReplayIsRefilledFromKafkaAsItWas() {
        String yaml =
                "sources: [{file: in.jsonl}]\nrecord: {key: text, fields: {text: text, n: {type: long, max: %d}}}\nsinks: [{table: t}]";
        project.append("in.jsonl", IntStream.range(0, 60).mapToObj(n -> "{'text':'k" + n + "','n':" + n + "}"));
        project.define(yaml.formatted(19));
        project.drain();
        project.define(yaml.formatted(49));
        try (RejectReplayer replayer = new RejectReplayer(project.cluster(), project.pipeline())) {
            replays().stream().filter(raw -> raw.line() % 2 == 0).forEach(replayer::add);
            replayer.finish();
        }
        Ledger ledger = project.drain();
        String before = state();
        assertThat(ledger.settled().written()).isEqualTo(35);

        restoreEmpty();
        database.execute("alter table millrace_rejects alter id restart with 8");

        assertThat(project.drain()).isEqualTo(ledger);
        assertThat(state()).isEqualTo(before);
    }

    @Test
    void rejectsOfRecordsThatKafkaLostAreLeftAloneAndTheCommandSaysSo() {
        DirectSink sink = new DirectSink(project);
        assertThat(sink.load(message(0, 0, VERSION_2, rejected(raw("")).andThen(rejected(raw("kept"))))))
                .isEqualTo(new OutcomeCounts(0, 2, 0, 0));
        database.execute("update millrace_rejects set reason = 'lost' where raw = ''");

        Child replay = project.command("rejects", "--replay");

        assertThat(replay.result()).isEqualTo("replayed 1");
        assertThat(replay.err()).contains("rejects left alone: 1, since Kafka lost their records");
    }
}
