package dev.millrace.producer.poll;

import dev.millrace.formats.Dialect;
import dev.millrace.producer.source.Source;
import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.pipeline.Location;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** URLs that are fetched in rounds. */
public record PollSpec(
        List<URI> urls,
        Duration every,
        Map<String, String> headers,
        Paging paging,
        @Nullable SinceSpec since,
        int concurrency,
        Duration timeout,
        int maxPages,
        ByteSize maxReply,
        Dialect dialect,
        Location location)
        implements Source {
    @Override
    public String toString() {
        return "poll at " + location;
    }

    @Override
    public boolean keepsPosition() {
        return true;
    }
}
