package dev.millrace.producer.topic;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.producer.ProducerFixture;
import dev.millrace.producer.RunningProducer;
import dev.millrace.producer.TestBroker;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

class ReplacedTopicIT extends ProducerFixture {
    private final String topic = name + "-theirs";

    @Test
    void topicThatIsReplacedBetweenRunsIsReadFromItsStartAndToldOfOnce() throws IOException {
        TestBroker.createTopic(topic);
        assertThat(warningsOfARun(1, 2)).isEmpty();
        TestBroker.deleteTopic(topic);
        TestBroker.createTopic(topic);
        assertThat(warningsOfARun(3, 5)).singleElement().asString().contains("has been deleted and created again");
        assertThat(warningsOfARun(6, 6)).isEmpty();
    }

    private List<String> warningsOfARun(int first, int last) throws IOException {
        TestBroker.send(topic, records(first, last));
        try (RunningProducer producer = start("topic: " + topic)) {
            awaitPublished(producer, records(1, last));
            return producer.warnings;
        }
    }
}
