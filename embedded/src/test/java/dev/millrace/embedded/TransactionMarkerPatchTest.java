package dev.millrace.embedded;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.metadata.PartitionRecord;
import org.apache.kafka.common.metadata.RegisterBrokerRecord;
import org.apache.kafka.common.metadata.TopicRecord;
import org.apache.kafka.common.network.ListenerName;
import org.apache.kafka.image.MetadataDelta;
import org.apache.kafka.image.MetadataImage;
import org.apache.kafka.image.MetadataProvenance;
import org.apache.kafka.metadata.KRaftMetadataCache;
import org.apache.kafka.server.common.KRaftVersion;
import org.junit.jupiter.api.Test;

class TransactionMarkerPatchTest {
    private static final ListenerName LISTENER = new ListenerName("PLAINTEXT");

    @Test
    void partitionWithoutALeaderIsNotTakenForDeleted() throws Exception {
        TransactionMarkerPatch.apply();
        KRaftMetadataCache cache = new KRaftMetadataCache(1, () -> KRaftVersion.KRAFT_VERSION_0);
        cache.setImage(topicWithLeaders(1, -1));

        assertThat(cache.getPartitionLeaderEndpoint("t", 0, LISTENER).map(Node::port))
                .contains(9092);
        assertThat(cache.getPartitionLeaderEndpoint("t", 1, LISTENER)).containsSame(Node.noNode());
        assertThat(cache.getPartitionLeaderEndpoint("t", 2, LISTENER)).isEmpty();
        assertThat(cache.getPartitionLeaderEndpoint("deleted", 0, LISTENER)).isEmpty();
    }

    private static MetadataImage topicWithLeaders(int... leaders) {
        MetadataDelta delta =
                new MetadataDelta.Builder().setImage(MetadataImage.EMPTY).build();
        RegisterBrokerRecord broker = new RegisterBrokerRecord().setBrokerId(1);
        broker.endPoints()
                .add(new RegisterBrokerRecord.BrokerEndpoint()
                        .setName(LISTENER.value())
                        .setHost("127.0.0.1")
                        .setPort(9092));
        delta.replay(broker);
        Uuid topic = Uuid.randomUuid();
        delta.replay(new TopicRecord().setName("t").setTopicId(topic));
        for (int partition = 0; partition < leaders.length; partition++) {
            delta.replay(new PartitionRecord()
                    .setTopicId(topic)
                    .setPartitionId(partition)
                    .setReplicas(List.of(1))
                    .setLeader(leaders[partition]));
        }
        return delta.apply(MetadataProvenance.EMPTY);
    }
}
