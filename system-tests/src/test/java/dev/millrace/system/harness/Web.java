package dev.millrace.system.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.concurrent.CompletionException;

/** An HTTP client for one server on loopback. */
public record Web(HttpClient client, String base) {
    public Web(int port) {
        this(HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build(), "http://127.0.0.1:" + port);
    }

    public HttpResponse<String> get(String path, String... headers) {
        return send(HttpRequest.newBuilder().GET(), path, headers);
    }

    /** Single quotes stand for double ones. */
    public HttpResponse<String> post(String body, String... headers) {
        return post("/ingest", body.replace('\'', '"').getBytes(UTF_8), headers);
    }

    public HttpResponse<String> post(String path, byte[] body, String... headers) {
        return send(HttpRequest.newBuilder().POST(HttpRequest.BodyPublishers.ofByteArray(body)), path, headers);
    }

    private HttpResponse<String> send(HttpRequest.Builder request, String path, String[] headers) {
        for (int i = 0; i < headers.length; i += 2) {
            request.header(headers[i], headers[i + 1]);
        }
        return client.sendAsync(
                        request.uri(URI.create(base + path))
                                .timeout(Duration.ofSeconds(60))
                                .build(),
                        HttpResponse.BodyHandlers.ofString())
                .join();
    }

    public boolean isListening() {
        try {
            return get("/nowhere").statusCode() > 0;
        } catch (CompletionException e) {
            return false;
        }
    }
}
