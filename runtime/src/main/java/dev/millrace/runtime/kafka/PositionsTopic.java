package dev.millrace.runtime.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.topic.TopicNames;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** The entries of the positions topic, each a JSON value under a name. */
public final class PositionsTopic {
    private static final int VERSION = 2;
    private static final JsonMapper JSON = new JsonMapper();

    private final Map<String, JsonNode> committed = new LinkedHashMap<>();

    private PositionsTopic() {}

    /** Reads what is committed. A transaction that is still open hides those after it. */
    public static PositionsTopic read(KafkaCluster kafka, TopicNames names) {
        Map<String, byte[]> latest = new LinkedHashMap<>();
        TopicScan.read(kafka, Map.of(new TopicPartition(names.positions(), 0), 0L), record -> {
            String name = new String(record.key(), UTF_8);
            latest.remove(name);
            if (record.value() != null) {
                latest.put(name, record.value());
            }
        });
        PositionsTopic positions = new PositionsTopic();
        latest.forEach((name, bytes) -> {
            JsonNode value = JSON.readTree(bytes);
            if (value.path("version").asInt() > VERSION) {
                throw MillraceException.newerFormat(
                        "a position in " + names.positions(),
                        value.path("version").asInt(),
                        VERSION);
            }
            positions.committed.put(name, value.path("position"));
        });
        return positions;
    }

    /** The entries whose names start with a prefix, in the order in which they were last written. */
    public <T> Map<String, T> named(String prefix, Class<T> type) {
        Map<String, T> found = new LinkedHashMap<>();
        committed.forEach((name, value) -> {
            if (name.startsWith(prefix)) {
                found.put(name, JSON.treeToValue(value, type));
            }
        });
        return found;
    }

    /** The message that sets an entry, or with a null removes it. */
    public static ProducerRecord<byte[], byte[]> update(TopicNames names, String name, @Nullable Object position) {
        return new ProducerRecord<>(
                names.positions(),
                0,
                name.getBytes(UTF_8),
                position == null ? null : JSON.writeValueAsBytes(Map.of("version", VERSION, "position", position)));
    }
}
