package dev.millrace.producer.tcp;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.producer.PushSourceContract;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketException;
import java.util.List;

class TcpConnectorIT extends PushSourceContract {
    @Override
    protected String source() {
        return "tcp: '127.0.0.1:" + port + "', ack: true";
    }

    @Override
    protected int send(List<String> records) throws IOException {
        int acknowledged = 0;
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
            socket.setSoTimeout((int) PATIENCE.toMillis());
            socket.getOutputStream().write(lines(records).getBytes(UTF_8));
            socket.shutdownOutput();
            while (new String(socket.getInputStream().readNBytes(3), UTF_8).equals("OK\n")) {
                acknowledged++;
            }
            return acknowledged;
        } catch (SocketException cutOff) {
            return acknowledged;
        }
    }

    @Override
    protected String origin(int number) {
        return "127\\.0\\.0\\.1:\\d+:" + number;
    }
}
