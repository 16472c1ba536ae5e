package dev.millrace.system;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.runtime.kafka.TopicScan;
import dev.millrace.schemas.topic.TopicNames;
import dev.millrace.system.harness.ProjectFixture;
import dev.millrace.system.harness.Services;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;

/** Fails if an upgrade of Kafka Streams stops calling the hook, or stops calling it inside the transaction. */
class CommitHookIT extends ProjectFixture {
    @Test
    void recordThatIsHeldIsInTheChangelogOnceItsOffsetIsCommitted() {
        project.append("in.jsonl", "{'id':'only-in-memory','seq':2}");
        project.define(
                "partitions: 1\nsources: [{file: in.jsonl}]\nrecord: {key: id, fields: {id: text, seq: long}}\norder: {by: seq, wait: 1h}\nsinks: [{table: t}]");
        TopicNames names = new TopicNames(project.name);
        Services services = project.services().produce().startProcessor();

        // Offsets 0 and 1 are the producer's greeting and its marker.
        services.awaitThat(() -> project.cluster()
                .admin(
                        admin -> admin
                                .listConsumerGroupOffsets(names.processor())
                                .partitionsToOffsetAndMetadata()
                                .get()
                                .values()
                                .stream()
                                .anyMatch(committed -> committed.offset() > 2)));

        // Markers reach the two topics one after the other, and no other commit has anything to write.
        services.awaitThat(() -> {
            StringBuilder changelog = new StringBuilder();
            TopicScan.read(
                    project.cluster(),
                    Map.of(new TopicPartition(names.changelog(), 0), 0L),
                    change -> changelog.append(new String(change.value(), ISO_8859_1)));
            return changelog.toString().contains("{\"id\":\"only-in-memory\",\"seq\":2}");
        });
        assertThat(services.startSink().awaitSettled().settled().written()).isEqualTo(1);
    }
}
