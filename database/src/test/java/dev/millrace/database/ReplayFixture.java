package dev.millrace.database;

import static dev.millrace.database.DirectSink.malformed;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.schemas.record.RawRecord;
import dev.millrace.schemas.topic.Batch;
import dev.millrace.schemas.topic.BatchWriter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** A pipeline of one text field, whose rejects are replayed and whose database is restored and filled again. */
public abstract class ReplayFixture extends DatabaseFixture {
    protected ReplayFixture(DatabaseServer server) {
        super(server);
    }

    protected DirectSink sink() {
        return sink("word: text", "{table: t}");
    }

    protected static RawRecord raw(String text) {
        return DirectSink.raw(1, text);
    }

    private static String text(RawRecord raw) {
        return new String(raw.bytes(), UTF_8);
    }

    protected static Consumer<BatchWriter> rejected(RawRecord raw) {
        return batch -> batch.add(malformed(raw));
    }

    protected static Consumer<BatchWriter> accepted(RawRecord raw) {
        return batch -> batch.add(new Batch.Row(new Object[] {text(raw)}, 0, false, raw));
    }

    /** A stored reject, as the command would publish it. */
    protected RawRecord replayOf(String text) {
        return rejects().stream()
                .map(LedgerReader.StoredReject::raw)
                .filter(raw -> text(raw).equals(text))
                .findFirst()
                .orElseThrow();
    }

    protected void restoreEmpty() {
        Stream.of("t", "millrace_offsets", "millrace_rejects", "millrace_replays")
                .forEach(table -> database.execute("delete from " + table));
    }

    /** The rows, the rejects, and the ledger's written, rejected and skipped. */
    protected String state() {
        OutcomeCounts counts = ledger();
        return "%s|%s|%d|%d|%d"
                .formatted(
                        database.rows("select word from t").stream().sorted().collect(joining(" ")),
                        rejects().stream()
                                .map(reject -> text(reject.raw()))
                                .sorted()
                                .collect(joining(" ")),
                        counts.written(),
                        counts.rejected(),
                        counts.skipped());
    }

    /** Fills an empty database with the messages, in loads of any size and with the partitions in any order. */
    protected void assertEveryRefillGives(String expected, DirectSink sink, List<DirectSink.Message> messages) {
        for (int seed = 0; seed < 12; seed++) {
            Random random = new Random(seed);
            List<DirectSink.Message> left = new ArrayList<>(messages);
            List<Integer> turns = new ArrayList<>(
                    left.stream().map(DirectSink.Message::partition).toList());
            Collections.shuffle(turns, random);
            restoreEmpty();
            while (!turns.isEmpty()) {
                List<DirectSink.Message> load = new ArrayList<>();
                for (int size = 1 + random.nextInt(turns.size()); size > 0; size--) {
                    int partition = turns.remove(0);
                    DirectSink.Message next = left.stream()
                            .filter(each -> each.partition() == partition)
                            .findFirst()
                            .orElseThrow();
                    left.remove(next);
                    load.add(next);
                }
                sink.load(load.toArray(DirectSink.Message[]::new));
            }
            assertThat(state()).as("seed %d", seed).isEqualTo(expected);
        }
    }
}
