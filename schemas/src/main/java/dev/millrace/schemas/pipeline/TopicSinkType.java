package dev.millrace.schemas.pipeline;

import java.util.List;

/** The {@code topic} sink, which the processor writes in its own transaction. */
public final class TopicSinkType implements SinkType {
    @Override
    public String key() {
        return "topic";
    }

    @Override
    public List<String> settings() {
        return List.of();
    }

    @Override
    public SinkSpec read(Section sink, Setting target, String pipeline, List<String> fields) {
        return new SinkSpec.Topic(target.topicName(pipeline));
    }
}
