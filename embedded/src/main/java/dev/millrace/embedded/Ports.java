package dev.millrace.embedded;

import dev.millrace.schemas.MillraceException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.util.concurrent.ThreadLocalRandom;

/** Finds ports on loopback. */
final class Ports {
    static final String HOST = "127.0.0.1";

    private Ports() {}

    /** This port if it is free, or zero. For zero, any free port. */
    @SuppressWarnings("AddressSelection") // The host is a literal address.
    static int ifFree(int port) {
        try (ServerSocket socket = new ServerSocket()) {
            socket.setReuseAddress(true);
            socket.bind(new InetSocketAddress(HOST, port));
            return socket.getLocalPort();
        } catch (IOException taken) {
            return 0;
        }
    }

    /** A free port below the range that outgoing connections take theirs from, so that none takes it meanwhile. */
    static int any() {
        return ThreadLocalRandom.current()
                .ints(100, 20_000, 32_000)
                .map(Ports::ifFree)
                .filter(port -> port != 0)
                .findFirst()
                .orElseThrow(() -> new MillraceException("cannot listen on any port of " + HOST));
    }
}
