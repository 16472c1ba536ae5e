package dev.millrace.runtime.kafka;

import dev.millrace.runtime.Outage;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.pipeline.SinkSpec;
import dev.millrace.schemas.topic.TopicNames;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.TopicCollection;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.utils.Utils;

/**
 * The pipeline's topics as they are in the cluster. The IDs tell a topic from an earlier one of the same name.
 *
 * @param partitions of the raw topic and of the rows topic alike
 */
public record Topics(TopicNames names, int partitions, String rawId, String rowsId, short replicas) {

    private static final Map<String, String> COMPACTED =
            Map.of(TopicConfig.CLEANUP_POLICY_CONFIG, TopicConfig.CLEANUP_POLICY_COMPACT);

    /**
     * Creates the topics that are missing, and checks those that are there. A positions topic that has been deleted is
     * left so, for the producer to see.
     */
    public static Topics ensure(KafkaCluster kafka, Pipeline pipeline) {
        return kafka.admin(admin -> {
            TopicNames names = new TopicNames(pipeline.name());
            short replicas =
                    (short) Math.min(3, admin.describeCluster().nodes().get().size());
            TopicSetup setup = new TopicSetup(admin, replicas, kafka.maxMessageBytes());
            TopicSetup.Found raw = setup.ensure(
                    names.raw(),
                    pipeline.partitions(),
                    Map.of(TopicConfig.MESSAGE_TIMESTAMP_TYPE_CONFIG, "LogAppendTime"));
            if (TopicSetup.describe(admin, names.positions()).isPresent()
                    || (TopicSetup.describe(admin, names.rows()).isEmpty()
                            && TopicSetup.describe(admin, names.changelog()).isEmpty())) {
                setup.ensure(names.positions(), 1, COMPACTED);
            }
            TopicSetup.Found rows = setup.ensure(names.rows(), raw.partitions(), Map.of());
            if (rows.partitions() != raw.partitions()) {
                throw repartitioned(names, raw.partitions(), rows.partitions());
            }

            for (SinkSpec.Topic sink : pipeline.sinks(SinkSpec.Topic.class)) {
                setup.ensure(sink.name(), raw.partitions(), Map.of());
            }
            return new Topics(names, raw.partitions(), raw.id(), rows.id(), replicas);
        });
    }

    public void ensurePositions(KafkaCluster kafka) {
        kafka.admin(admin ->
                new TopicSetup(admin, replicas, kafka.maxMessageBytes()).ensure(names.positions(), 1, COMPACTED));
    }

    /** The ID of any topic, if it is there. */
    public static Optional<String> idOf(Admin admin, String topic) throws ExecutionException, InterruptedException {
        return TopicSetup.describe(admin, topic).map(TopicSetup.Found::id);
    }

    /** The topics, if a service has created them. */
    public static Optional<Topics> find(KafkaCluster kafka, TopicNames names) {
        return kafka.admin(admin -> find(admin, names));
    }

    private static Optional<Topics> find(Admin admin, TopicNames names)
            throws ExecutionException, InterruptedException {
        Optional<TopicSetup.Found> raw = TopicSetup.describe(admin, names.raw());
        Optional<TopicSetup.Found> rows = TopicSetup.describe(admin, names.rows());
        return raw.flatMap(found ->
                rows.map(other -> new Topics(names, found.partitions(), found.id(), other.id(), found.replicas())));
    }

    /**
     * Fails if the raw topic has been given more partitions since this was read.
     *
     * @throws Outage if it or the rows topic has been deleted, so that the service starts afresh
     */
    public void checkUnchanged(KafkaCluster kafka, Admin admin) {
        Topics now = kafka.ask(admin, unused -> find(admin, names)).orElse(null);
        if (now == null || !now.rawId.equals(rawId) || !now.rowsId.equals(rowsId)) {
            throw new Outage(
                    names.raw() + " or " + names.rows() + " has been deleted; starting again with the new topic");
        }
        if (now.partitions != partitions) {
            throw repartitioned(names, now.partitions, partitions);
        }
    }

    /** Throws an {@link Outage} if the rows topic has been deleted. It takes one request, where {@link #checkUnchanged} takes four. */
    public void checkRowsExist(KafkaCluster kafka, Admin admin) {
        try {
            kafka.ask(
                    admin,
                    unused -> admin.describeTopics(TopicCollection.ofTopicIds(List.of(Uuid.fromString(rowsId))))
                            .allTopicIds()
                            .get());
        } catch (MillraceException e) {
            checkUnchanged(kafka, admin);
        }
    }

    private static MillraceException repartitioned(TopicNames names, int now, int before) {
        return new MillraceException(
                ("%s has %d partitions, but the pipeline was set up with %d. A key's order is kept in "
                                + "its partition, and keys would now move, so nothing more is processed and nothing is lost. "
                                + "To go on, give the pipeline a new name, which starts new topics; see docs/ordering.md.")
                        .formatted(names.raw(), now, before));
    }

    /** The partition that a key belongs in: the one that Kafka's Java client would choose. */
    public int partitionOf(byte[] key) {
        return Utils.toPositive(Utils.murmur2(key)) % partitions;
    }

    public List<TopicPartition> partitionsOf(String topic) {
        return IntStream.range(0, partitions)
                .mapToObj(partition -> new TopicPartition(topic, partition))
                .toList();
    }
}
