package dev.millrace.system.sources;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.system.harness.Child;
import dev.millrace.system.harness.Project;
import dev.millrace.system.harness.ProjectFixture;
import dev.millrace.system.harness.Services;
import dev.millrace.system.harness.TestCertificate;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.Test;

class TcpSourceIT extends ProjectFixture {
    private final int port = Project.freePort();

    private void define(String settings, String fields) {
        project.define("sources: [{tcp: '127.0.0.1:%d', %s}]\nrecord: {fields: {%s}}\nsinks: [{table: t}]"
                .formatted(port, settings, fields));
    }

    private Services start(String settings, String fields) {
        define(settings, fields);
        Services services = project.services().startProducer().startProcessor().startSink();
        services.awaitThat(() -> services.health.notReady().isEmpty());
        return services;
    }

    private Socket connect() throws IOException {
        Socket socket = project.closing(new Socket(InetAddress.getLoopbackAddress(), port));
        socket.setSoTimeout(60_000);
        return socket;
    }

    private static void send(Socket socket, String text) throws IOException {
        socket.getOutputStream().write(text.replace('\'', '"').getBytes(UTF_8));
    }

    private static String rest(Socket socket) throws IOException {
        return new String(socket.getInputStream().readAllBytes(), UTF_8);
    }

    @Test
    void deviceLogsInAndSendsNmeaOverTls() throws Exception {
        SSLContext tls = TestCertificate.in(project).trusting();
        Services services =
                start("format: nmea, tls: {cert: cert.pem, key: key.pem}", "device: text, latitude: double");
        try (Socket socket = tls.getSocketFactory().createSocket(InetAddress.getLoopbackAddress(), port)) {
            send(socket, "truck-7\n$GPGSA,A,1\n$GNRMC,061320,A,5230.00,N,00415.00,E,1.5,,100624,,,A\n");
            services.awaitThat(() -> database.written() == 1);
        }
        assertThat(database.rows("select device, latitude from t")).containsExactly("truck-7|52.5");
    }

    @Test
    void twoThousandConnectionsLoseNothingThroughASigterm() throws IOException {
        define("ack: true", "client: long, n: long");
        Child producer = project.command("producer");
        producer.awaitThat(() -> producer.err().contains("listening"));
        List<Socket> sockets = new ArrayList<>();
        for (int client = 0; client < 2000; client++) {
            sockets.add(connect());
        }
        for (int lines = 0; lines < 40; lines++) {
            for (int client = 0; client < sockets.size(); client++) {
                send(sockets.get(client), "{'client':" + client + ",'n':" + lines + "}\n");
            }
            if (lines == 10) {
                for (Socket socket : sockets) {
                    assertThat(socket.getInputStream().readNBytes(33)).hasSize(33);
                }
                producer.signal("TERM");
            }
        }
        List<String> acknowledged = new ArrayList<>();
        for (int client = 0; client < sockets.size(); client++) {
            acknowledged.add(
                    client + "|" + (11 + rest(sockets.get(client)).lines().count()));
            sockets.get(client).close();
        }
        producer.result();

        try (Services services = project.services().startProcessor().startSink()) {
            services.awaitSettled();
        }
        assertThat(
                        database.rows(
                                "select client, count(*) from t group by client having count(distinct n) = max(n) + 1 order by client"))
                .isEqualTo(acknowledged);
    }
}
