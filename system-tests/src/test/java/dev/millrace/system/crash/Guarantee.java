package dev.millrace.system.crash;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.system.crash.RecordingClient.Acknowledgement;
import dev.millrace.system.crash.RecordingClient.Fate;
import dev.millrace.system.harness.Database;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** A promise of docs/guarantees.md, checked against what a run has left. */
sealed interface Guarantee {
    List<Guarantee> ALL =
            List.of(new Accounted(), new ExactlyOnce(), new Ordered(), new Bounded(), new Isolated(), new Patient());

    /**
     * What a run has left.
     *
     * @param outcomes for each ID in the table or the rejects, every outcome that it has there
     * @param pendingWhileStuck what was pending once all else had settled, with one key's lookup still hanging
     */
    record Evidence(
            Deployment deployment,
            RecordingClient client,
            Map<String, Long> ledger,
            Map<Long, List<String>> outcomes,
            long pendingWhileStuck) {
        Database database() {
            return deployment.project.database;
        }
    }

    void check(Evidence evidence);

    record Accounted() implements Guarantee {
        @Override
        public void check(Evidence evidence) {
            RecordingClient client = evidence.client();
            assertThat(evidence.ledger())
                    .containsEntry("pending", 0L)
                    .containsEntry("written", evidence.database().count("t"))
                    .containsEntry("rejected", evidence.database().count("millrace_rejects"))
                    .containsEntry("late", evidence.database().count("t where _late"));
            assertThat(evidence.ledger().get("received"))
                    .isBetween(
                            client.count(sent -> sent.told() == Acknowledgement.ACKNOWLEDGED),
                            client.count(sent -> sent.told() != Acknowledgement.REFUSED));
            assertThat(evidence.ledger().get("skipped"))
                    .isLessThanOrEqualTo(client.count(
                            sent -> sent.fate() == Fate.SKIPPED && sent.told() != Acknowledgement.REFUSED));
        }
    }

    record ExactlyOnce() implements Guarantee {
        @Override
        public void check(Evidence evidence) {
            evidence.client().sent.forEach((id, sent) -> {
                int least = sent.told() == Acknowledgement.ACKNOWLEDGED && sent.fate() != Fate.SKIPPED ? 1 : 0;
                assertThat(evidence.outcomes().getOrDefault(id, List.of()))
                        .as("the outcomes of %d, %s", id, sent)
                        .hasSizeBetween(least, sent.told() == Acknowledgement.REFUSED ? 0 : 1);
            });
            assertThat(evidence.database().count("(select from t group by key, seq having count(*) > 1) twice"))
                    .isZero();
        }
    }

    record Ordered() implements Guarantee {
        @Override
        public void check(Evidence evidence) {
            assertThat(evidence.database().outOfOrder("t", "key", "seq")).isZero();
            assertThat(
                            evidence.database()
                                    .count(
                                            "t join millrace_gaps g on g.key = t.key and seq between first_missing and last_missing"))
                    .as("rows inside gaps")
                    .isZero();
            assertThat(evidence.ledger().get("late"))
                    .as("late rows, which must not be the way to pass")
                    .isLessThan(evidence.ledger().get("written") / 10);
        }
    }

    /** The services also run in a small heap, and end at once if that is not enough. */
    record Bounded() implements Guarantee {
        @Override
        public void check(Evidence evidence) {
            assertThat(evidence.deployment().lookups.mostInFlight.get()).isBetween(1, Deployment.CONCURRENCY);
        }
    }

    record Isolated() implements Guarantee {
        @Override
        public void check(Evidence evidence) {
            assertThat(evidence.pendingWhileStuck()).isEqualTo(1);
            assertThat(evidence.database().rows("select note from t where key = 'stuck'"))
                    .containsExactly("at last");
        }
    }

    record Patient() implements Guarantee {
        @Override
        public void check(Evidence evidence) {
            assertThat(evidence.deployment().deaths).isEmpty();
            // A duplicate is the second attempt at a record whose first got no answer.
            evidence.outcomes()
                    .forEach((id, outcomes) -> assertThat(outcomes)
                            .as("the outcome of " + id)
                            .isSubsetOf(
                                    "duplicate",
                                    evidence.client().sent.get(id).fate().name().toLowerCase(Locale.ROOT)));
            assertThat(evidence.database().count("t where name is distinct from 'name of ' || ref"))
                    .isZero();
        }
    }
}
