package dev.millrace.producer.file;

import dev.millrace.formats.Dialect;
import dev.millrace.producer.source.Source;
import dev.millrace.schemas.pipeline.Location;
import java.util.Optional;

/** The file {@code -}. */
public record StandardInputSpec(Dialect dialect, Location location) implements Source {
    @Override
    public boolean isFinite() {
        return true;
    }

    @Override
    public Optional<String> exclusiveName() {
        return Optional.of("-");
    }
}
