package dev.millrace.producer.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.producer.ProducerFixture;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import org.junit.jupiter.api.Test;

class HttpListenerIT extends ProducerFixture {
    private final int port = freePort();
    private final HttpClient client = HttpClient.newHttpClient();

    private HttpResponse<String> request(String method, String path, byte[] body, String... header) throws Exception {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path))
                .timeout(PATIENCE)
                .method(method, HttpRequest.BodyPublishers.ofByteArray(body));
        return client.send(
                (header.length == 0 ? request : request.headers(header)).build(), HttpResponse.BodyHandlers.ofString());
    }

    private HttpResponse<String> post(byte[] body, String... header) throws Exception {
        return request("POST", "/ingest", body, header);
    }

    @Test
    void refusedRequestGetsItsStatusAndNoneOfItIsPublished() throws Exception {
        start("http: '127.0.0.1:" + port + "', max_body: 1KB").awaitReady();
        byte[] record = "{\"n\":1}\n".getBytes(UTF_8);

        assertThat(post("m\n6\n".getBytes(UTF_8), "Content-Type", "text/csv"))
                .matches(reply -> reply.statusCode() == 400 && reply.body().contains("has no column"));
        assertThat(request("POST", "/other", record).statusCode()).isEqualTo(404);
        assertThat(request("GET", "/ingest", new byte[0]).statusCode()).isEqualTo(405);
        assertThat(post(lines(records(1, 200_000)).getBytes(UTF_8)).statusCode())
                .isEqualTo(413);
        assertThat(post(record, "Content-Encoding", "br").statusCode()).isEqualTo(415);

        assertThat(post(RequestRecordsTest.gzip("m;n\na;5\n"), "Content-Type", "text/csv", "Content-Encoding", "gzip")
                        .body())
                .isEqualTo("{\"accepted\":1}\n");
        assertThat(published()).containsExactly("a;5");
    }
}
