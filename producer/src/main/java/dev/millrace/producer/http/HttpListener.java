package dev.millrace.producer.http;

import static java.util.Objects.requireNonNullElse;

import dev.millrace.formats.Format;
import dev.millrace.formats.Frame;
import dev.millrace.formats.InputWarnings;
import dev.millrace.producer.publish.SourceBatch;
import dev.millrace.producer.publish.TransactionalPublisher;
import dev.millrace.producer.source.Certificates;
import dev.millrace.producer.source.Listener;
import dev.millrace.runtime.BearerTokens;
import dev.millrace.runtime.CauseChain;
import dev.millrace.runtime.DaemonThreads;
import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.field.Json;
import dev.millrace.schemas.pipeline.RecordSpec;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.file.FileSystemOptions;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.HttpServerRequest;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionException;
import java.util.stream.LongStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Serves {@code /ingest}. A request's records are committed together: 200 means all of them, and an error means none,
 * except for 504, where Kafka went away during the commit and its outcome is not known.
 */
public final class HttpListener implements Listener {
    private static final Logger LOG = LoggerFactory.getLogger(HttpListener.class);
    private static final Duration WAIT_FOR_KAFKA = Duration.ofSeconds(5);
    private static final Duration WAIT_FOR_COMMIT = Duration.ofSeconds(25);
    private static final Duration WAIT_FOR_BODY = Duration.ofSeconds(60);
    private static final Duration TIME_TO_DRAIN = Duration.ofSeconds(2);
    private static final int MAX_CONNECTIONS = 10_000;
    private static final int BODIES_IN_MEMORY = 4;

    private final HttpSpec source;
    private final RequestRecords records;
    private final TransactionalPublisher publisher;
    private final Vertx vertx;
    private final HttpServer server;

    // Only the one event loop touches these.
    private long buffered;
    private int connections;

    public HttpListener(HttpSpec source, RecordSpec record, TransactionalPublisher publisher, Warnings warnings) {
        this.source = source;
        this.records = new RequestRecords(source, record, InputWarnings.oncePer("http " + source.address(), warnings));
        this.publisher = publisher;
        this.vertx = Vertx.vertx(new VertxOptions()
                .setEventLoopPoolSize(1)
                .setWorkerPoolSize(1)
                .setUseDaemonThread(true)
                .setFileSystemOptions(new FileSystemOptions().setClassPathResolvingEnabled(false)));
        HttpServerOptions options = new HttpServerOptions()
                .setIdleTimeout(75)
                .setHttp2ClearTextEnabled(false)
                .setMaxInitialLineLength(16 * 1024)
                .setAcceptBacklog(4096);
        if (source.tls() != null) {
            options.setSsl(true).setKeyCertOptions(Certificates.options(source.tls()));
        }
        this.server =
                vertx.createHttpServer(options).connectionHandler(this::admit).requestHandler(this::handle);
        try {
            server.listen(source.address().port(), source.address().host())
                    .toCompletionStage()
                    .toCompletableFuture()
                    .join();
        } catch (CompletionException e) {
            vertx.close();
            throw new MillraceException(
                    source.location() + ": cannot listen on " + source.address() + ": "
                            + CauseChain.of(e).rootMessage(),
                    e);
        }
        LOG.info(
                "listening at {}://{}/ingest",
                source.tls() == null ? "http" : "https",
                source.address().withPort(server.actualPort()));
    }

    private void admit(HttpConnection connection) {
        connection.closeHandler(unused -> connections--);
        if (++connections > MAX_CONNECTIONS) {
            connection.close();
        }
    }

    private void handle(HttpServerRequest request) {
        Buffer body = Buffer.buffer();
        Future.succeededFuture(request)
                .map(this::checked)
                .compose(unused -> receive(request, body))
                .compose(unused -> {
                    String peer = request.remoteAddress().hostAddress() + ":"
                            + request.remoteAddress().port();
                    String contentType = request.getHeader("Content-Type");
                    String query = requireNonNullElse(request.query(), "");
                    return vertx.executeBlocking(() -> submit(records.read(body.getBytes(), contentType, query, peer)));
                })
                .compose(this::outcome)
                .onComplete(result -> {
                    buffered -= body.length();
                    if (result.succeeded()) {
                        reply(request, 200, Map.of("accepted", result.result()));
                    } else {
                        refuse(request, result.cause());
                    }
                });
    }

    private HttpServerRequest checked(HttpServerRequest request) {
        boolean form = source.dialect().format() == Format.FORM;
        if (!"/ingest".equals(request.path()) && !(form && "/".equals(request.path()))) {
            throw new RequestRefusedException(404, "records go to /ingest");
        }
        if (!HttpMethod.POST.equals(request.method()) && !(form && HttpMethod.GET.equals(request.method()))) {
            request.response().putHeader("Allow", form ? "GET, POST" : "POST");
            throw new RequestRefusedException(405, "records are sent with POST");
        }
        String token = source.token();
        if (token != null
                && !BearerTokens.isBearer(request.getHeader("Authorization"), token)
                && !(form && BearerTokens.isInQuery(request.query(), RequestRecords.TOKEN_PARAMETER, token))) {
            request.response().putHeader("WWW-Authenticate", "Bearer");
            throw new RequestRefusedException(401, "the token is missing or wrong");
        }
        String length = request.getHeader("Content-Length");
        if (length != null && Long.parseLong(length) > source.maxBody().bytes()) {
            throw records.tooLarge();
        }
        String encoding = requireNonNullElse(request.getHeader("Content-Encoding"), "identity");
        if (!encoding.matches("(?i)identity|(x-)?gzip")) {
            throw new RequestRefusedException(415, "the only Content-Encoding that is read is gzip");
        }
        return request;
    }

    private Future<Void> receive(HttpServerRequest request, Buffer body) {
        Promise<Void> whole = Promise.promise();
        long timer = vertx.setTimer(
                WAIT_FOR_BODY.toMillis(),
                unused -> whole.tryFail(new RequestRefusedException(408, "the body took too long to arrive")));
        request.exceptionHandler(whole::tryFail)
                .endHandler(unused -> whole.tryComplete())
                .handler(chunk -> {
                    if (body.length() + chunk.length() > source.maxBody().bytes()) {
                        whole.tryFail(records.tooLarge());
                    } else if (buffered
                            > BODIES_IN_MEMORY
                                    * Math.max(
                                            source.maxBody().bytes(),
                                            ByteSize.megabytes(8).bytes())) {
                        whole.tryFail(new RequestRefusedException(429, "too many requests are in progress"));
                    } else if (!whole.future().isComplete()) {
                        body.appendBuffer(chunk);
                        buffered += chunk.length();
                    }
                });
        if ("100-continue".equalsIgnoreCase(request.getHeader("Expect"))) {
            request.response().writeContinue();
        }
        return whole.future().andThen(unused -> vertx.cancelTimer(timer));
    }

    private SourceBatch submit(List<Frame> frames) {
        if (publisher.isFull()) {
            throw new RequestRefusedException(429, "Kafka is behind");
        }
        SourceBatch batch = new SourceBatch(frames);
        publisher.add(batch);
        return batch;
    }

    private Future<Integer> outcome(SourceBatch batch) {
        Promise<Integer> outcome = Promise.promise();
        RequestRefusedException away = new RequestRefusedException(503, "Kafka is away or too slow");
        long withdrawal = vertx.setTimer(WAIT_FOR_KAFKA.toMillis(), unused -> {
            if (batch.withdraw()) {
                outcome.tryFail(away);
            }
        });
        RequestRefusedException unknown =
                new RequestRefusedException(504, "Kafka did not confirm the commit, which may or may not happen");
        long surrender = vertx.setTimer(WAIT_FOR_COMMIT.toMillis(), unused -> outcome.tryFail(unknown));
        Future.fromCompletionStage(batch.committed(), vertx.getOrCreateContext())
                .onSuccess(committed -> {
                    if (committed) {
                        outcome.tryComplete(batch.size());
                    } else {
                        outcome.tryFail(batch.withdraw() ? away : unknown);
                    }
                });
        return outcome.future()
                .andThen(unused -> LongStream.of(withdrawal, surrender).forEach(vertx::cancelTimer));
    }

    private void refuse(HttpServerRequest request, Throwable failure) {
        RequestRefusedException refusal = failure instanceof RequestRefusedException known
                ? known
                : new RequestRefusedException(
                        400,
                        "the request could not be read: "
                                + CauseChain.of(failure).rootMessage());
        if (refusal.status == 429 || refusal.status == 503) {
            request.response().putHeader("Retry-After", "1");
        }
        if (!request.isEnded()) {
            // A client reads the reply only after it has sent its body, so the rest is let in and dropped, for a while.
            long timer = vertx.setTimer(
                    WAIT_FOR_KAFKA.toMillis(), unused -> request.connection().close());
            request.handler(chunk -> {}).endHandler(unused -> vertx.cancelTimer(timer));
        }
        reply(request, refusal.status, Map.of("error", String.valueOf(refusal.getMessage())));
    }

    private static void reply(HttpServerRequest request, int status, Map<String, ?> body) {
        if (!request.response().closed()) {
            request.response()
                    .setStatusCode(status)
                    .putHeader("Content-Type", "application/json")
                    .end(Json.of(body) + "\n");
        }
    }

    @Override
    public void close() {
        DaemonThreads.endsWithin(
                server.shutdown(TIME_TO_DRAIN).toCompletionStage().toCompletableFuture(), TIME_TO_DRAIN);
        vertx.close();
    }
}
