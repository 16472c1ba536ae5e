package dev.millrace.schemas.topic;

import java.util.List;

/** The names that a pipeline takes in a Kafka cluster. */
public record TopicNames(String pipeline) {
    /** The name of the processor's state store, which is part of its changelog's name. */
    public static final String STORE = "state";

    public String raw() {
        return pipeline + ".raw";
    }

    public String rows() {
        return pipeline + ".rows";
    }

    public String positions() {
        return pipeline + ".positions";
    }

    /** The processor's application ID, and so its consumer group. */
    public String processor() {
        return pipeline + ".processor";
    }

    public String changelog() {
        return processor() + "-" + STORE + "-changelog";
    }

    public List<String> all() {
        return List.of(raw(), rows(), positions(), changelog());
    }
}
