package dev.millrace.producer.topic;

import dev.millrace.formats.Dialect;
import dev.millrace.producer.source.Source;
import dev.millrace.schemas.pipeline.Location;
import java.util.Optional;

/** Somebody else's topic, whose messages are JSON. */
public record TopicSpec(String name, Dialect dialect, Location location) implements Source {
    @Override
    public boolean keepsPosition() {
        return true;
    }

    @Override
    public Optional<String> exclusiveName() {
        return Optional.of(name);
    }
}
