package dev.millrace.system.database;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.database.Database;
import dev.millrace.database.LedgerReader;
import dev.millrace.database.OutcomeCounts;
import dev.millrace.ledger.Ledger;
import dev.millrace.producer.publish.RejectReplayer;
import dev.millrace.schemas.record.RawRecord;
import dev.millrace.system.harness.Child;
import dev.millrace.system.harness.ProjectFixture;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Replays that go through Kafka. */
class ReplaysIT extends ProjectFixture {
    /** The stored rejects, as the command would publish them. */
    private List<RawRecord> replays() {
        List<RawRecord> found = new ArrayList<>();
        try (LedgerReader ledgerReader =
                Database.at(project.pipeline().database().url()).openLedger(project.name)) {
            ledgerReader.rejects(
                    new LedgerReader.Selection(List.of(), List.of(), null, null, Long.MAX_VALUE, false),
                    reject -> found.add(reject.raw()));
        }
        return found;
    }

    /** The rows, the rejects, and the ledger's written, rejected and skipped. */
    private String state() {
        return database.value("""
                select (select string_agg(text, ' ' order by text) from t),
                    (select string_agg(encode(raw, 'escape'), ' ' order by raw) from millrace_rejects),
                    sum(written), sum(rejected), sum(skipped)
                from millrace_offsets""");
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

        database.execute("truncate t, millrace_offsets, millrace_rejects, millrace_replays");
        database.execute("alter table millrace_rejects alter id restart with 8");

        assertThat(project.drain()).isEqualTo(ledger);
        assertThat(state()).isEqualTo(before);
    }

    @Test
    void rejectsOfRecordsThatKafkaLostAreLeftAloneAndTheCommandSaysSo() {
        project.define("partitions: 1\nsources: [{file: in.jsonl}]\nrecord: {fields: {n: long}}\nsinks: [{table: t}]");
        project.append("in.jsonl", "{'n':'lost'}", "{'n':'kept'}");
        assertThat(project.drain().settled()).isEqualTo(new OutcomeCounts(0, 2, 0, 0));
        database.execute("update millrace_rejects set reason = 'lost', raw = '' where source = 'in.jsonl:1'");

        Child replay = project.command("rejects", "--replay");

        assertThat(replay.result()).isEqualTo("replayed 1");
        assertThat(replay.err()).contains("rejects left alone: 1, since Kafka lost their records");
    }
}
