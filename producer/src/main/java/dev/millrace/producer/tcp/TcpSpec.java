package dev.millrace.producer.tcp;

import dev.millrace.formats.Dialect;
import dev.millrace.producer.source.Source;
import dev.millrace.producer.source.TlsSpec;
import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.pipeline.ListenAddress;
import dev.millrace.schemas.pipeline.Location;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Connections that send a record a line.
 *
 * @param ack the line that answers each line once Kafka has it; null for none
 */
public record TcpSpec(
        ListenAddress address,
        @Nullable String ack,
        @Nullable TlsSpec tls,
        ByteSize maxLine,
        int maxConnections,
        Duration idleTimeout,
        Dialect dialect,
        Location location)
        implements Source {}
