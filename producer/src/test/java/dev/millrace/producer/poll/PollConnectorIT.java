package dev.millrace.producer.poll;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.millrace.producer.PullSourceContract;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;

/** The input is a list of linked pages, and each feed adds one. */
class PollConnectorIT extends PullSourceContract {
    private final List<String> pages = new CopyOnWriteArrayList<>();
    private String url;

    @BeforeEach
    void startServer() throws IOException {
        HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/", this::answer);
        server.start();
        closing(() -> server.stop(0));
        url = "http://127.0.0.1:" + server.getAddress().getPort() + "/0";
    }

    private void answer(HttpExchange exchange) throws IOException {
        int page = Integer.parseInt(exchange.getRequestURI().getPath().substring(1));
        if (page + 1 < pages.size()) {
            exchange.getResponseHeaders().set("Link", "</" + (page + 1) + ">; rel=\"next\"");
        }
        exchange.getResponseHeaders().set("Connection", "close");
        try (exchange) {
            exchange.sendResponseHeaders(200, 0);
            exchange.getResponseBody().write(pages.get(page).getBytes(UTF_8));
        }
    }

    @Override
    protected String source() {
        return "poll: '" + url + "', every: 100ms";
    }

    @Override
    protected void feed(List<String> records) {
        pages.add(lines(records));
    }

    @Override
    protected String origin(int number) {
        return Pattern.quote(url) + ":" + number;
    }
}
