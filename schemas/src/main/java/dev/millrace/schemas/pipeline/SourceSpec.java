package dev.millrace.schemas.pipeline;

import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.format.Dialect;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An entry of {@code sources}. Those that may hold secrets leave them out of their text. */
public sealed interface SourceSpec {
    Place place();

    /** Whether it comes to an end by itself. */
    default boolean isFinite() {
        return false;
    }

    Dialect dialect();

    /** What to do with a copy, or an edited version, of a file that has been read. */
    enum Repeated {
        READ,
        STOP
    }

    /** Files, by path or glob. */
    record File(String pattern, boolean follow, Repeated repeated, Dialect dialect, Place place) implements SourceSpec {
        @Override
        public boolean isFinite() {
            return !follow;
        }
    }

    record StandardInput(Dialect dialect, Place place) implements SourceSpec {
        @Override
        public boolean isFinite() {
            return true;
        }
    }

    /** A certificate chain and its private key, as PEM files. */
    record Tls(Path certificate, Path key, Place place) {}

    record Http(
            ListenAddress address,
            @Nullable String token,
            @Nullable Tls tls,
            ByteSize maxBody,
            Dialect dialect,
            Place place)
            implements SourceSpec {
        @Override
        public String toString() {
            return "http " + address;
        }
    }

    /**
     * Connections that send a record a line.
     *
     * @param ack the line that answers each line once Kafka has it; null for none
     */
    record Tcp(
            ListenAddress address,
            @Nullable String ack,
            @Nullable Tls tls,
            ByteSize maxLine,
            int maxConnections,
            Duration idleTimeout,
            Dialect dialect,
            Place place)
            implements SourceSpec {}

    /**
     * Asks a server only for what is new, by sending the greatest value that has been published.
     *
     * @param from the path to that value in a record
     * @param start what to send until a record has been published; null for nothing
     */
    record Since(String from, String param, @Nullable String start) {}

    /** URLs that are fetched in rounds. */
    record Poll(
            List<URI> urls,
            Duration every,
            Map<String, String> headers,
            Paging paging,
            @Nullable Since since,
            int concurrency,
            Duration timeout,
            int maxPages,
            ByteSize maxReply,
            Dialect dialect,
            Place place)
            implements SourceSpec {
        @Override
        public String toString() {
            return "poll at " + place;
        }
    }

    /** Somebody else's topic, whose messages are JSON. */
    record Topic(String name, Dialect dialect, Place place) implements SourceSpec {}
}
