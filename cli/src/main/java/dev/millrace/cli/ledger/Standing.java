package dev.millrace.cli.ledger;

import static java.util.stream.Collectors.toMap;

import dev.millrace.runtime.kafka.KafkaCluster;
import dev.millrace.runtime.kafka.Topics;
import dev.millrace.schemas.topic.Batch;
import dev.millrace.sink.Books;
import dev.millrace.sink.Tally;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.OffsetSpec;

/** What the database has stored, read against the topics as they are now. */
public record Standing(Books.Balance balance, Topics topics) {
    private Stream<Books.Page> current() {
        return balance.pages().stream().filter(page -> page.topicId().equals(topics.rowsId()));
    }

    private Optional<Books.Page> page(int partition) {
        return current().filter(page -> page.partition() == partition).findFirst();
    }

    /** The first offset of a raw partition that the stored counts do not cover. */
    long rawOffset(int partition) {
        return page(partition)
                .map(Books.Page::progress)
                .filter(progress -> progress.topicId().equals(topics.rawId()))
                .map(Batch.Progress::offset)
                .orElse(0L);
    }

    long rowsOffset(int partition) {
        return page(partition).map(Books.Page::offset).orElse(0L);
    }

    /** The ledger, given how many records lie beyond the {@link #rawOffset}s. */
    public Ledger ledger(long unread) {
        return new Ledger(
                balance.pages().stream().map(Books.Page::tally).reduce(Tally.NONE, Tally::plus),
                unread + current().mapToLong(page -> page.progress().pending()).sum(),
                balance.gaps());
    }

    /** Whether every record up to these raw offsets has had its outcome stored. */
    public boolean isSettledThrough(Map<Integer, Long> offsets, KafkaCluster kafka) {
        return offsets.entrySet().stream().allMatch(end -> rawOffset(end.getKey()) > end.getValue())
                && ledger(0).pending() == 0
                && current().mapToLong(page -> page.progress().replaying()).sum() == 0
                && isWithinRawTopic(kafka);
    }

    /** An offset beyond the end was reached before the log was cut, and says nothing of what is there now. */
    private boolean isWithinRawTopic(KafkaCluster kafka) {
        return kafka
                .admin(admin -> admin.listOffsets(
                                topics.partitionsOf(topics.names().raw()).stream()
                                        .collect(toMap(partition -> partition, partition -> OffsetSpec.latest())))
                        .all()
                        .get())
                .entrySet()
                .stream()
                .allMatch(end ->
                        rawOffset(end.getKey().partition()) <= end.getValue().offset());
    }
}
