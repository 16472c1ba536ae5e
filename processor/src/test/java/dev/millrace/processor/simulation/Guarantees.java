package dev.millrace.processor.simulation;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.schemas.Reason;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.record.RawRecord;
import dev.millrace.schemas.topic.Batch;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** The promises of docs/guarantees.md, checked against what a simulation has left in its database. */
final class Guarantees {
    private final Simulation simulation;
    private final Map<Long, Workload.Sent> published;
    private final List<Batch.Row> rows = new ArrayList<>();
    private final Map<Long, List<String>> outcomes = new TreeMap<>();
    private long rejected;
    private long skipped;

    Guarantees(Simulation simulation) {
        this.simulation = simulation;
        this.published = simulation.workload.published;
        for (Batch batch : simulation.sink.batches()) {
            rows.addAll(batch.rows());
            rejected += batch.rejects().size();
            skipped += batch.skipped();
            batch.rows().forEach(row -> note(row.raw(), "written"));
            batch.rejects().stream()
                    .filter(reject -> reject.problem().reason() != Reason.LOST)
                    .forEach(reject ->
                            note(reject.raw(), reject.problem().reason().code()));
        }
    }

    private void note(RawRecord record, String outcome) {
        outcomes.computeIfAbsent(Workload.idOf(record), id -> new ArrayList<>()).add(outcome);
    }

    void check() {
        accounted();
        exactlyOnce();
        ordered();
        bounded();
        isolated();
        patient();
    }

    /** A record may be missing only if a loss took it, and a service then stopped. */
    private void accounted() {
        assertThat(published.values().stream()
                        .filter(sent -> sent.fate() != Workload.Fate.SKIPPED && !outcomes.containsKey(sent.id()))
                        .map(Workload.Sent::id))
                .as("accounted: records with no outcome")
                .isSubsetOf(simulation.lossIsAccepted ? simulation.exposed : Set.of());
        boolean onlyCountedRecordsLost = stateWasLost()
                && !mayRepeat()
                && simulation.told.stream()
                        .noneMatch(line -> line.contains("removed") || line.contains("any record before"));
        if (!simulation.lossIsAccepted || onlyCountedRecordsLost) {
            assertThat(rows.size() + rejected + skipped)
                    .as("accounted: received")
                    .isEqualTo(published.size());
        }
        assertThat(simulation.partitions)
                .as("accounted: nothing is left in the state")
                .allMatch(partition -> partition.state.count('c') == 0);
    }

    private void exactlyOnce() {
        if (!mayRepeat()) {
            outcomes.forEach((id, all) ->
                    assertThat(all).as("exactly once: record %d", id).hasSize(1));
        }
    }

    private void ordered() {
        if (simulation.setup.pipeline().order() == null || (simulation.lossIsAccepted && stateWasLost())) {
            return;
        }
        Map<String, Batch.Row> last = new HashMap<>();
        for (Batch.Row row : rows) {
            Workload.Sent sent = sentOf(row);
            Batch.Row before = row.late() ? null : last.put(sent.key(), row);
            if (before != null) {
                assertThat(sent.seq())
                        .as("ordered: record %d", sent.id())
                        .isGreaterThan(sentOf(before).seq());
                assertThat(row.position())
                        .as("ordered: the position of %d", sent.id())
                        .isGreaterThan(before.position());
            }
            if (before != null && !simulation.lossIsAccepted) {
                assertThat(value(row, "before"))
                        .as("ordered: prev of %d", sent.id())
                        .isEqualTo(sentOf(before).id());
            }
        }
        if (!simulation.lossIsAccepted) {
            assertThat(rows.stream()
                            .map(row -> sentOf(row).key() + ":" + sentOf(row).seq()))
                    .as("ordered: numbers written")
                    .doesNotHaveDuplicates();
            for (Batch.Gap gap : simulation.sink.gaps()) {
                assertThat(published.values())
                        .as("ordered: records inside %s", gap)
                        .noneMatch(sent ->
                                sent.key().equals(gap.key()) && sent.seq() >= gap.first() && sent.seq() <= gap.last());
            }
            assertThat(rows.stream().filter(Batch.Row::late).count())
                    .as("ordered: late rows, which must not be the way to pass")
                    .isLessThan(rows.size() / 2);
        }
    }

    private void bounded() {
        assertThat(simulation.service.mostInFlight)
                .as("bounded: calls in flight")
                .isBetween(1, Simulation.CONCURRENCY);
    }

    /** All else has settled by the time that this was noted. */
    private void isolated() {
        if (simulation.hasHangingRecord() && !simulation.lossIsAccepted) {
            assertThat(simulation.pendingWhileHanging)
                    .as("isolated: pending while one lookup hangs")
                    .isOne();
        }
    }

    private void patient() {
        Map<String, Long> copies =
                published.values().stream().collect(groupingBy(sent -> sent.key() + ":" + sent.seq(), counting()));
        outcomes.forEach((id, all) -> {
            Workload.Sent sent = published.get(id);
            String fate = sent.fate().name().toLowerCase(Locale.ROOT);
            boolean hasCopy = mayRepeat()
                    || copies.get(sent.key() + ":" + sent.seq()) > 1
                    || (simulation.lossIsAccepted && stateWasLost());
            assertThat(all).as("patient: the outcome of %d", id).isSubsetOf(fate, hasCopy ? "duplicate" : fate);
        });
        rows.forEach(row -> assertThat(value(row, "name")).isEqualTo("name of " + value(row, "ref")));
    }

    private boolean stateWasLost() {
        return simulation.loss == Fault.STATE_DELETED || simulation.loss == Fault.STATE_CUT;
    }

    /** Whether the user has been told that rows may come twice. */
    private boolean mayRepeat() {
        return stateWasLost() && simulation.told.stream().anyMatch(line -> line.contains("come twice"));
    }

    private Workload.Sent sentOf(Batch.Row row) {
        return published.get((Long) value(row, "id"));
    }

    private Object value(Batch.Row row, String column) {
        return row.values()[Column.indexOf(simulation.setup.pipeline().columns(), column)];
    }
}
