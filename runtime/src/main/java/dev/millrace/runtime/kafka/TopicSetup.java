package dev.millrace.runtime.kafka;

import static java.util.Objects.requireNonNull;

import dev.millrace.runtime.Outage;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.CreateTopicsResult;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Creates a topic, or gives an existing one the few settings that Millrace cannot work without. */
record TopicSetup(Admin admin, short replicas, int maxMessageBytes) {
    private static final Logger LOG = LoggerFactory.getLogger(TopicSetup.class);

    record Found(String id, int partitions, short replicas) {}

    static Optional<Found> describe(Admin admin, String name) throws ExecutionException, InterruptedException {
        try {
            TopicDescription topic = requireNonNull(
                    admin.describeTopics(List.of(name)).allTopicNames().get().get(name));
            short copies = (short) topic.partitions().get(0).replicas().size();
            return Optional.of(
                    new Found(topic.topicId().toString(), topic.partitions().size(), copies));
        } catch (ExecutionException e) {
            if (e.getCause() instanceof UnknownTopicOrPartitionException) {
                return Optional.empty();
            }
            throw e;
        }
    }

    Found ensure(String name, int partitions, Map<String, String> required)
            throws ExecutionException, InterruptedException {
        Optional<Found> existing = describe(admin, name);
        if (existing.isPresent()) {
            mend(name, required);
            return existing.get();
        }
        Map<String, String> settings = new HashMap<>(required);
        settings.put(TopicConfig.MAX_MESSAGE_BYTES_CONFIG, String.valueOf(maxMessageBytes));
        settings.put(TopicConfig.MIN_IN_SYNC_REPLICAS_CONFIG, String.valueOf(Math.max(1, replicas - 1)));
        try {
            CreateTopicsResult created =
                    admin.createTopics(List.of(new NewTopic(name, partitions, replicas).configs(settings)));
            return new Found(created.topicId(name).get().toString(), partitions, replicas);
        } catch (ExecutionException e) {
            if (e.getCause() instanceof TopicExistsException) {
                return describe(admin, name).orElseThrow(() -> new Outage("another service is creating " + name, e));
            }
            throw e;
        }
    }

    private void mend(String name, Map<String, String> required) throws ExecutionException, InterruptedException {
        ConfigResource topic = new ConfigResource(ConfigResource.Type.TOPIC, name);
        Config config =
                requireNonNull(admin.describeConfigs(List.of(topic)).all().get().get(topic));
        Map<String, String> changes = new TreeMap<>(required);
        changes.entrySet()
                .removeIf(wanted ->
                        wanted.getValue().equals(config.get(wanted.getKey()).value()));
        if (Integer.parseInt(config.get(TopicConfig.MAX_MESSAGE_BYTES_CONFIG).value()) < maxMessageBytes) {
            changes.put(TopicConfig.MAX_MESSAGE_BYTES_CONFIG, String.valueOf(maxMessageBytes));
        }
        if (!changes.isEmpty()) {
            LOG.info("setting {} on the topic {}", changes, name);
            List<AlterConfigOp> operations = changes.entrySet().stream()
                    .map(change -> new AlterConfigOp(
                            new ConfigEntry(change.getKey(), change.getValue()), AlterConfigOp.OpType.SET))
                    .toList();
            admin.incrementalAlterConfigs(Map.of(topic, operations)).all().get();
        }
    }
}
