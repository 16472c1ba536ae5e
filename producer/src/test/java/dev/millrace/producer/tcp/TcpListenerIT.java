package dev.millrace.producer.tcp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.producer.ProducerFixture;
import dev.millrace.schemas.Reason;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import org.junit.jupiter.api.Test;

class TcpListenerIT extends ProducerFixture {
    private final int port = freePort();

    private void listen(String settings) throws IOException {
        start("tcp: '127.0.0.1:" + port + "', ack: true, max_line: 100, " + settings)
                .awaitReady();
    }

    private Socket connect(String text) throws IOException {
        Socket socket = closing(new Socket(InetAddress.getLoopbackAddress(), port));
        socket.setSoTimeout((int) PATIENCE.toMillis());
        socket.getOutputStream().write(text.replace('\'', '"').getBytes(UTF_8));
        return socket;
    }

    private static String rest(Socket socket) throws IOException {
        return new String(socket.getInputStream().readAllBytes(), UTF_8);
    }

    @Test
    void brokenClientsAffectNoOther() throws IOException {
        listen("max_connections: 2");
        connect("{'n':");
        Socket good = connect("{'n':1}\r\n\r\n" + "x".repeat(100_000) + "\nnonsense\n{'n':2}");
        assertThat(rest(connect(""))).as("the connection over the limit").isEmpty();
        good.shutdownOutput();
        assertThat(rest(good)).isEqualTo("OK\n".repeat(4));
        assertThat(published()).containsExactlyInAnyOrder("{\"n\":1}", "x".repeat(100), "nonsense", "{\"n\":2}");
        assertThat(frames())
                .filteredOn(frame -> text(frame).startsWith("x"))
                .allSatisfy(frame -> assertThat(frame.problem().detail()).contains("the limit is 100 B (max_line)"));
    }

    @Test
    void idleClientIsCutOffAndItsHalfLineIsLeftForItToSendAgain() throws IOException {
        listen("idle_timeout: 1s");
        assertThat(rest(connect("{'n':"))).isEmpty();
        assertThat(published()).isEmpty();
    }

    @Test
    void longLineThatOnlyStartsBlankIsRejectedAndAcknowledged() throws IOException {
        listen("");
        Socket client = connect(" ".repeat(200) + "\n" + " ".repeat(200) + "{'n':1}\n");
        client.shutdownOutput();
        assertThat(rest(client)).isEqualTo("OK\n");
        assertThat(frames()).singleElement().satisfies(frame -> {
            assertThat(frame.record().line()).isEqualTo(2);
            assertThat(frame.problem().reason()).isEqualTo(Reason.TOO_LARGE);
        });
    }
}
