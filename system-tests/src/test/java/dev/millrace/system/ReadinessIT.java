package dev.millrace.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.millrace.system.harness.Project;
import dev.millrace.system.harness.ProjectFixture;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.URL;
import java.time.Duration;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReadinessIT extends ProjectFixture {
    @ParameterizedTest
    @ValueSource(strings = {"producer", "run"})
    void firstAnswerOfReadyFindsEverySourceListening(String command) throws Exception {
        int[] ports = IntStream.generate(Project::freePort).distinct().limit(3).toArray();
        project.define("""
    sources: [{http: '127.0.0.1:%d'}, {tcp: '127.0.0.1:%d'}]
    record: {fields: {id: text}}
    sinks: [{table: t}]
    """.formatted(ports[0], ports[1]));
        project.command(command, "--admin", "127.0.0.1:" + ports[2]);

        URL ready = URI.create("http://127.0.0.1:" + ports[2] + "/readyz").toURL();
        await().ignoreExceptions()
                .pollInterval(Duration.ofMillis(2))
                .atMost(Duration.ofMinutes(3))
                .until(() -> {
                    try (InputStream answer = ready.openStream()) {
                        return new String(answer.readAllBytes(), UTF_8).equals("ready\n");
                    }
                });

        for (int port : new int[] {ports[0], ports[1]}) {
            try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
                assertThat(socket.isConnected()).isTrue();
            }
        }
    }
}
