package dev.millrace.processor.lookup;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.millrace.api.Key;
import dev.millrace.processor.enrich.CallFailure;
import dev.millrace.processor.enrich.LookupAnswer;
import dev.millrace.processor.enrich.LookupBackend;
import dev.millrace.runtime.CauseChain;
import dev.millrace.runtime.Outage;
import dev.millrace.schemas.pipeline.LookupSpec;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.file.FileSystemOptions;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.PoolOptions;
import io.vertx.core.http.RequestOptions;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** A web service, called without blocking on connections that are kept alive. Redirects are not followed. */
final class HttpBackend implements LookupBackend.Remote {
    private final LookupSpec.Http http;
    private final HttpRequests requests;
    private final HttpReplies replies;
    private final long connectMillis;
    private final Vertx vertx;
    private final Context eventLoop;
    private final HttpClient client;

    HttpBackend(LookupSpec spec, LookupSpec.Http http) {
        this.http = http;
        this.requests = new HttpRequests(spec, http);
        this.replies = new HttpReplies(spec, http);
        // Shorter than the call's timeout, so that a host that does not answer is never taken for a slow key.
        this.connectMillis = Math.max(1, spec.limits().timeout().toMillis() * 4 / 5);
        this.vertx = Vertx.vertx(new VertxOptions()
                .setEventLoopPoolSize(1)
                .setUseDaemonThread(true)
                .setFileSystemOptions(new FileSystemOptions().setClassPathResolvingEnabled(false)));
        this.eventLoop = vertx.getOrCreateContext();
        this.client = vertx.createHttpClient(
                new HttpClientOptions().setDecompressionSupported(true),
                new PoolOptions().setHttp1MaxSize(spec.limits().concurrency()));
    }

    static void checkReachable(LookupSpec spec, LookupSpec.Http http) {
        RequestOptions address = new RequestOptions().setAbsoluteURI(http.url().fill(field -> "x"));
        try (Socket socket = new Socket()) {
            socket.connect(new InetSocketAddress(address.getHost(), address.getPort()), (int) SECONDS.toMillis(5));
        } catch (IOException e) {
            throw new Outage(
                    "the lookup %s cannot reach %s:%d: %s"
                            .formatted(
                                    spec.name(),
                                    address.getHost(),
                                    address.getPort(),
                                    CauseChain.of(e).rootMessage()),
                    e);
        }
    }

    @Override
    public CompletableFuture<Map<Key, LookupAnswer>> call(List<Key> keys) {
        CompletableFuture<Map<Key, LookupAnswer>> result = new CompletableFuture<>();
        eventLoop.runOnContext(unused -> Future.succeededFuture(keys)
                .compose(all -> send(all, result))
                .compose(response -> bodyOf(response)
                        .map(body -> replies.read(
                                keys,
                                new HttpReply(
                                        response.statusCode(),
                                        response.getHeader("Retry-After"),
                                        response.getHeader("Location"),
                                        body.getBytes()))))
                .onComplete(result::complete, failure -> result.completeExceptionally(explain(failure))));
        return result;
    }

    /** The client's own complaints may quote the URL. */
    private CallFailure explain(Throwable failure) {
        return failure instanceof CallFailure ours
                ? ours
                : new CallFailure(
                        CallFailure.Kind.ERROR,
                        http.secrets().hide(CauseChain.of(failure).rootMessage()));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The callback cannot fail.
    private Future<HttpClientResponse> send(List<Key> keys, CompletableFuture<?> result) {
        String body = requests.body(keys);
        RequestOptions options = new RequestOptions()
                .setAbsoluteURI(requests.url(keys))
                .setMethod(body == null ? HttpMethod.GET : HttpMethod.POST)
                .setConnectTimeout(connectMillis)
                .putHeader("Accept", "application/json")
                .putHeader("User-Agent", "millrace");
        if (body != null) {
            options.putHeader("Content-Type", "application/json");
        }
        http.headers().forEach(options::putHeader);
        return client.request(options)
                .recover(failure -> Future.failedFuture(new CallFailure(
                        CallFailure.Kind.UNREACHABLE,
                        "cannot reach %s:%d: %s"
                                .formatted(
                                        options.getHost(),
                                        options.getPort(),
                                        CauseChain.of(failure).rootMessage()))))
                .compose(request -> {
                    result.whenComplete((answers, failure) -> {
                        if (result.isCancelled()) {
                            request.reset();
                        }
                    });
                    return body == null ? request.send() : request.send(body);
                });
    }

    private Future<Buffer> bodyOf(HttpClientResponse response) {
        Promise<Buffer> whole = Promise.promise();
        Buffer body = Buffer.buffer();
        response.exceptionHandler(whole::tryFail);
        response.endHandler(unused -> whole.tryComplete(body));
        response.handler(chunk -> {
            if (body.length() + chunk.length() <= http.maxReply().bytes()) {
                body.appendBuffer(chunk);
            } else if (whole.tryFail(new CallFailure(
                    CallFailure.Kind.ERROR, "the reply is over the limit of " + http.maxReply() + " (max_reply)"))) {
                response.request().reset();
            }
        });
        return whole.future();
    }

    @Override
    public void close() {
        vertx.close();
    }
}
