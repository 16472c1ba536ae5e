package dev.millrace.producer.http;

import dev.millrace.producer.PushSourceContract;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;

class HttpConnectorIT extends PushSourceContract {
    private final HttpClient client = HttpClient.newHttpClient();

    @Override
    protected String source() {
        return "http: '127.0.0.1:" + port + "'";
    }

    @Override
    protected int send(List<String> records) throws InterruptedException {
        HttpRequest request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + "/ingest"))
                .timeout(PATIENCE)
                .POST(HttpRequest.BodyPublishers.ofString(lines(records)))
                .build();
        try {
            HttpResponse<String> reply = client.send(request, HttpResponse.BodyHandlers.ofString());
            return reply.statusCode() == 200 ? Integer.parseInt(reply.body().replaceAll("\\D", "")) : 0;
        } catch (IOException cutOff) {
            return 0;
        }
    }

    @Override
    protected String origin(int number) {
        return "127\\.0\\.0\\.1:\\d+:" + number;
    }
}
