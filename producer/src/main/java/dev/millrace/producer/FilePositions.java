package dev.millrace.producer;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.runtime.kafka.KafkaCluster;
import dev.millrace.runtime.kafka.TopicScan;
import dev.millrace.runtime.kafka.Topics;
import dev.millrace.schemas.MillraceException;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** The positions topic: for each file, its latest {@link FilePosition} as JSON. */
record FilePositions(String topic, Map<String, FilePosition> committed) {
    private static final JsonMapper JSON = new JsonMapper();
    private static final String PREFIX = "file:";

    static FilePositions read(KafkaCluster kafka, Topics topics) {
        String topic = topics.names().positions();
        Map<String, FilePosition> committed = new HashMap<>();
        TopicScan.read(kafka, Map.of(new TopicPartition(topic, 0), 0L), record -> {
            String key = new String(record.key(), UTF_8);
            if (record.value() == null) {
                committed.remove(key);
                return;
            }
            JsonNode value = JSON.readTree(record.value());
            int version = value.path("version").asInt();
            if (version != FilePosition.VERSION) {
                throw MillraceException.newerFormat("a position in " + topic, version, FilePosition.VERSION);
            }
            committed.put(key, JSON.treeToValue(value, FilePosition.class));
        });
        return new FilePositions(topic, committed);
    }

    FilePosition of(SourceFile file) {
        return committed.getOrDefault(PREFIX + file.name(), FilePosition.START);
    }

    ProducerRecord<byte[], byte[]> update(SourceFile file, FilePosition position) {
        return new ProducerRecord<>(topic, 0, (PREFIX + file.name()).getBytes(UTF_8), JSON.writeValueAsBytes(position));
    }
}
