package dev.millrace.producer.topic;

import dev.millrace.producer.PullSourceContract;
import dev.millrace.producer.TestBroker;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;

class TopicConnectorIT extends PullSourceContract {
    private final String topic = name + "-theirs";

    @BeforeEach
    void createTopic() {
        TestBroker.createTopic(topic);
    }

    @Override
    protected String source() {
        return "topic: " + topic;
    }

    @Override
    protected void feed(List<String> records) {
        TestBroker.send(topic, records);
    }

    @Override
    protected String origin(int number) {
        return topic + "-0:" + (number - 1);
    }
}
