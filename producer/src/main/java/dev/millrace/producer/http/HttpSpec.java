package dev.millrace.producer.http;

import dev.millrace.formats.Dialect;
import dev.millrace.producer.source.Source;
import dev.millrace.producer.source.TlsSpec;
import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.pipeline.ListenAddress;
import dev.millrace.schemas.pipeline.Location;
import org.jspecify.annotations.Nullable;

/** An address at which to serve {@code /ingest}. Its text leaves the token out. */
public record HttpSpec(
        ListenAddress address,
        @Nullable String token,
        @Nullable TlsSpec tls,
        ByteSize maxBody,
        Dialect dialect,
        Location location)
        implements Source {
    @Override
    public String toString() {
        return "http " + address;
    }
}
