package dev.millrace.producer.publish;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.runtime.kafka.KafkaCluster;
import dev.millrace.runtime.kafka.TopicScan;
import dev.millrace.runtime.kafka.Topics;
import dev.millrace.schemas.MillraceException;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** The positions topic: how far each source has been published, as JSON under a name that the source chooses. */
public final class Positions {
    private static final int VERSION = 1;
    private static final JsonMapper JSON = new JsonMapper();

    private final Map<String, JsonNode> committed = new LinkedHashMap<>();

    private Positions() {}

    /** It is complete only if read after a {@link Funnel#forPositions} has opened. */
    public static Positions read(KafkaCluster kafka, Topics topics) {
        String topic = topics.names().positions();
        Positions positions = new Positions();
        TopicScan.read(kafka, Map.of(new TopicPartition(topic, 0), 0L), record -> {
            String name = new String(record.key(), UTF_8);
            positions.committed.remove(name);
            if (record.value() != null) {
                JsonNode value = JSON.readTree(record.value());
                if (value.path("version").asInt() != VERSION) {
                    throw MillraceException.newerFormat(
                            "a position in " + topic, value.path("version").asInt(), VERSION);
                }
                positions.committed.put(name, value.path("position"));
            }
        });
        return positions;
    }

    /** The positions whose names start with a prefix, in the order in which they were last moved. */
    public <T> Map<String, T> named(String prefix, Class<T> type) {
        Map<String, T> found = new LinkedHashMap<>();
        committed.forEach((name, value) -> {
            if (name.startsWith(prefix)) {
                found.put(name, JSON.treeToValue(value, type));
            }
        });
        return found;
    }

    static ProducerRecord<byte[], byte[]> update(Topics topics, String name, Object position) {
        return new ProducerRecord<>(
                topics.names().positions(),
                0,
                name.getBytes(UTF_8),
                JSON.writeValueAsBytes(Map.of("version", VERSION, "position", position)));
    }
}
