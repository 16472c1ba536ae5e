package dev.millrace.producer.file;

import dev.millrace.formats.Dialect;
import dev.millrace.producer.source.Source;
import dev.millrace.schemas.pipeline.Location;

/** Files, by path or glob. */
public record FileSpec(String pattern, boolean follow, RepeatPolicy repeated, Dialect dialect, Location location)
        implements Source {
    @Override
    public boolean isFinite() {
        return !follow;
    }

    @Override
    public boolean keepsPosition() {
        return true;
    }
}
