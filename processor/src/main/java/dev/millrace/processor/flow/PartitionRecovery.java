package dev.millrace.processor.flow;

import dev.millrace.processor.checkpoint.CheckpointStore;
import dev.millrace.processor.checkpoint.PartitionSummary;
import dev.millrace.runtime.LossPolicy;
import dev.millrace.runtime.kafka.MissingRecords;
import dev.millrace.schemas.topic.Batch;
import dev.millrace.schemas.topic.RawMessage;
import dev.millrace.schemas.topic.TopicNames;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * Takes up a partition, after checking its state against what Kafka has.
 *
 * <ul>
 *   <li>The state says where to read. The consumer group's offset is only evidence.
 *   <li>Whatever is missing from the raw topic or the state goes to the {@link LossPolicy}.
 *   <li>Nothing is written before {@link #open}.
 * </ul>
 */
public final class PartitionRecovery {
    private final ProcessorResources resources;
    private final int partition;
    private final CheckpointStore store;
    private final TopicNames topics;
    private final String name;
    private final String changelogId;
    private final PartitionSummary summary;
    private boolean stateIsLost;
    private boolean hasLoss;

    /** Fails if something is missing, unless the user has accepted that. */
    public PartitionRecovery(ProcessorResources resources, int partition, CheckpointStore store, PartitionLogs logs) {
        this.resources = resources;
        this.partition = partition;
        this.store = store;
        this.topics = new TopicNames(resources.pipeline().name());
        this.name = topics.raw() + "-" + partition;
        this.changelogId = logs.changelogId();
        OptionalLong groupOffset = logs.groupOffset();
        this.summary = checkState(PartitionSummary.read(store), logs.lastBatch(), groupOffset.orElse(0));
        checkRawTopic(logs);
        if (!isTrimmed(logs.rawStart(), groupOffset.orElse(0))) {
            checkCutAndGroup(logs, groupOffset);
        }
    }

    private PartitionSummary checkState(PartitionSummary stored, Optional<Batch.Progress> lastBatch, long groupOffset) {
        String account = "the processor's state for %s is gone from %s".formatted(name, topics.changelog());
        if (lastBatch.isPresent() && stored.precedes(lastBatch.get())) {
            PartitionSummary rebuilt = PartitionSummary.after(lastBatch.get());
            if (rebuilt.unfinished > 0) {
                reportLoss(account + ", and with it " + rebuilt.unfinished + " unfinished records");
            } else if (resources.pipeline().order() != null
                    || resources.expressions().usesPrev()) {
                reportLoss(account + ", and with it each key's sequence and prev");
            } else {
                resources
                        .telemetry()
                        .warnings()
                        .once(account + "; it held no records, so reading goes on from the last batch");
            }
            return lose(rebuilt);
        }
        if (!stored.exists() && groupOffset > 0) {
            reportLoss(account + ", and with it any record before offset " + groupOffset + " that was unfinished");
            stored.topicId = resources.rawTopicId();
            stored.offset = groupOffset;
            return lose(stored);
        }
        return stored;
    }

    private PartitionSummary lose(PartitionSummary rebuilt) {
        stateIsLost = true;
        for (int source = 0; source < resources.partitions(); source++) {
            rebuilt.taken.put(source, RawMessage.Forwarded.UNCOUNTED);
        }
        return rebuilt;
    }

    private void checkRawTopic(PartitionLogs logs) {
        if (!summary.topicId.isEmpty() && !summary.topicId.equals(resources.rawTopicId())) {
            long published = logs.lastPublished(summary.topicId).orElse(-1);
            if (published >= summary.offset) {
                reportLoss("%s was deleted before its offsets %d to %d had been read"
                        .formatted(name, summary.offset, published));
            }
            resources
                    .telemetry()
                    .warnings()
                    .once(
                            topics.raw()
                                    + " has been deleted and made again, and is read from its start. Whatever other clients had published to it and was unread is not in the ledger.");
            summary.offset = 0;
        }
        summary.topicId = resources.rawTopicId();
    }

    private boolean isTrimmed(long start, long groupOffset) {
        if (summary.offset >= start) {
            return false;
        }
        String account = MissingRecords.removed(name, summary.offset, start);
        if (!summary.isUnnumbered() || (groupOffset < start && summary.offset + 1 < start)) {
            reportLoss(account);
        } else if (groupOffset < start) {
            resources
                    .telemetry()
                    .warnings()
                    .once(account + "; a single offset is nearly always the end of a transaction, so reading goes on");
        }
        summary.offset = start;
        return true;
    }

    /** A log that was cut may have grown again. Then it has a message below the offset that is newer than all that was read. */
    private void checkCutAndGroup(PartitionLogs logs, OptionalLong groupOffset) {
        long read = summary.offset;
        long end = logs.rawEnd();
        long committed = groupOffset.orElse(0);
        long limit = Math.min(end, Math.max(read, committed));
        long firstUnread = summary.clock == 0
                ? limit
                : logs.firstRawAfter(summary.clock, limit).orElse(limit);
        if (firstUnread < read) {
            reportLoss(MissingRecords.cut(name, read));
            summary.offset = firstUnread;
        } else if (!stateIsLost && (committed < read || firstUnread < limit)) {
            resources
                    .telemetry()
                    .warnings()
                    .once(
                            ("the offsets of the group %s have %s. Millrace goes by its own, so nothing is repeated or passed over. "
                                            + "To redo records that it has read, see \"Redo\" in docs/operations.md.")
                                    .formatted(
                                            topics.processor(),
                                            groupOffset.isPresent() ? "been moved" : "expired or been deleted"));
        }
    }

    private void reportLoss(String account) {
        resources.losses().report(account);
        hasLoss = true;
    }

    /** The raw offset to read from. */
    public long offset() {
        return summary.offset;
    }

    /** Mends the store, and starts the partition's flow. */
    public PartitionFlow open(PartitionOutput output) {
        if (stateIsLost) {
            store.forEach((key, value) -> store.delete(key));
        } else if (!summary.changelogId.isEmpty() && !summary.changelogId.equals(changelogId)) {
            // The local copy has outlived its changelog, and the new one would get only what changes from now on.
            store.forEach(store::put);
        }
        summary.changelogId = changelogId;
        summary.checkpoint(store);
        PartitionFlow flow = new PartitionFlow(resources, partition, store, output);
        if (hasLoss || stateIsLost) {
            flow.reconcile();
        }
        return flow;
    }
}
