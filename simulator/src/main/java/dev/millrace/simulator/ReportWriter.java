package dev.millrace.simulator;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.formats.Format;
import dev.millrace.runtime.CauseChain;
import dev.millrace.runtime.Health;
import dev.millrace.runtime.Outage;
import dev.millrace.runtime.StopSignal;
import dev.millrace.runtime.kafka.KafkaCluster;
import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.MillraceException;
import java.io.BufferedWriter;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.net.Socket;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/** Where simulated reports go. */
public interface ReportWriter extends Closeable {
    void send(PositionReport report) throws IOException;

    /** Hands on whatever has been gathered. */
    void flush() throws IOException;

    /** Opens a file, {@code -}, {@code http://…}, {@code tcp://HOST:PORT} or {@code kafka://HOST:PORT/TOPIC}. */
    static ReportWriter open(String target, @Nullable Format format, OutputStream standardOutput, StopSignal stop)
            throws IOException {
        if (!target.matches("(https?|tcp|kafka)://.+")) {
            Format known =
                    format != null ? format : Format.ofFile(Path.of(target)).orElse(Format.JSON);
            return new Lines(
                    target.equals("-") ? standardOutput : Files.newOutputStream(Path.of(target)), known == Format.CSV);
        }
        URI address;
        try {
            address = new URI(target).parseServerAuthority();
        } catch (URISyntaxException e) {
            throw new IOException("it is not a valid address", e);
        }
        return switch (address.getScheme()) {
            case "tcp" ->
                new Lines(
                        new Socket(address.getHost(), Math.max(0, address.getPort())).getOutputStream(),
                        format == Format.CSV);
            case "kafka" -> new Messages(address);
            default -> new Posts(address, stop);
        };
    }

    /** A report a line. */
    final class Lines implements ReportWriter {
        private final Writer out;
        private final boolean csv;

        Lines(OutputStream stream, boolean csv) throws IOException {
            this.out = new BufferedWriter(new OutputStreamWriter(stream, UTF_8), 1 << 16);
            this.csv = csv;
            out.write(csv ? PositionReport.CSV_HEADER + "\n" : "");
        }

        @Override
        public void send(PositionReport report) throws IOException {
            out.append(csv ? report.csv() : report.json()).append('\n');
        }

        @Override
        public void flush() throws IOException {
            out.flush();
        }

        @Override
        public void close() throws IOException {
            out.close();
        }
    }

    /** A keyed message for each report. */
    final class Messages implements ReportWriter {
        private final String topic;
        private final KafkaProducer<byte[], byte[]> producer;
        private final AtomicReference<@Nullable Exception> failure = new AtomicReference<>();

        Messages(URI address) throws IOException {
            if (address.getPath().length() < 2) {
                throw new IOException("name the topic, as in kafka://HOST:PORT/fleet.raw");
            }
            topic = address.getPath().substring(1);
            producer = new KafkaCluster(Map.of("bootstrap.servers", address.getAuthority()), ByteSize.megabytes(1))
                    .producer(
                            Map.of(ProducerConfig.LINGER_MS_CONFIG, 5, ProducerConfig.BATCH_SIZE_CONFIG, 1 << 16),
                            Map.of());
        }

        @Override
        @SuppressWarnings("FutureReturnValueIgnored") // The callback keeps the failure.
        public void send(PositionReport report) throws IOException {
            producer.send(
                    new ProducerRecord<>(
                            topic,
                            report.vehicle().getBytes(UTF_8),
                            report.json().getBytes(UTF_8)),
                    (sent, e) -> failure.compareAndSet(null, e));
            flush();
        }

        /** The producer sends by itself; this only looks for a failure. */
        @Override
        public void flush() throws IOException {
            Exception first = failure.get();
            if (first != null) {
                throw new IOException(first.getMessage(), first);
            }
        }

        @Override
        public void close() throws IOException {
            producer.close();
            flush();
        }
    }

    /** JSON Lines, posted until they are accepted, as a careful device would. */
    final class Posts implements ReportWriter {
        private static final int BODY_LENGTH = 256 * 1024;

        private final HttpClient client =
                HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
        private final HttpRequest.Builder request;
        private final StopSignal stop;
        private final Health health = new Health();
        private final StringBuilder body = new StringBuilder();

        Posts(URI address, StopSignal stop) {
            this.request = HttpRequest.newBuilder(address.getPath().length() < 2 ? address.resolve("/ingest") : address)
                    .timeout(Duration.ofSeconds(60))
                    .header("Content-Type", "application/x-ndjson");
            Optional.ofNullable(System.getenv("MILLRACE_TOKEN"))
                    .ifPresent(token ->
                            request.header("Authorization", "Bearer " + token.replaceAll("[^\\x21-\\x7e]", "")));
            this.stop = stop;
        }

        @Override
        public void send(PositionReport report) {
            if (body.append(report.json()).append('\n').length() >= BODY_LENGTH) {
                flush();
            }
        }

        @Override
        public void flush() {
            if (!body.isEmpty()) {
                health.patiently("the simulator", stop, this::post);
                body.setLength(0);
            }
        }

        private int post() {
            int status;
            try {
                status = client.sendAsync(
                                request.POST(HttpRequest.BodyPublishers.ofString(body.toString()))
                                        .build(),
                                HttpResponse.BodyHandlers.discarding())
                        .join()
                        .statusCode();
            } catch (CompletionException e) {
                throw new Outage("cannot reach the source: " + CauseChain.of(e).rootMessage(), e);
            }
            if (status / 100 != 2) {
                String message = "the source answered HTTP " + status;
                throw status == 429 || status >= 500 ? new Outage(message) : new MillraceException(message);
            }
            return status;
        }

        @Override
        public void close() {
            flush();
        }
    }
}
