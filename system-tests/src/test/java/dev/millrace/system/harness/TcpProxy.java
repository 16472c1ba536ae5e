package dev.millrace.system.harness;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.millrace.runtime.DaemonThreads;
import dev.millrace.schemas.pipeline.ListenAddress;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;

/** Stands between a client and PostgreSQL, and can cut them off from each other. */
public final class TcpProxy implements AutoCloseable {
    public volatile boolean down;

    /** How many more COMMITs of a transaction with a COPY in it are to reach the server and get no reply. */
    public final AtomicInteger repliesToLose = new AtomicInteger();

    private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
    private final ExecutorService threads = Executors.newCachedThreadPool(new DaemonThreads("relay"));

    public TcpProxy(String target) throws IOException {
        ListenAddress server = ListenAddress.parse(target).orElseThrow();
        threads.execute(() -> {
            while (!listener.isClosed()) {
                try {
                    connect(listener.accept(), server);
                } catch (IOException closed) {
                    cutAll();
                }
            }
        });
    }

    public String address() {
        return "127.0.0.1:" + listener.getLocalPort();
    }

    private void connect(Socket client, ListenAddress target) throws IOException {
        if (down) {
            client.close();
            return;
        }
        Socket server = new Socket(InetAddress.getByName(target.host()), target.port());
        AtomicBoolean copied = new AtomicBoolean();
        AtomicBoolean muted = new AtomicBoolean();
        sockets.addAll(List.of(client, server));
        threads.execute(() -> pump(client, server, text -> {
            copied.compareAndSet(false, text.contains("from stdin"));
            if (text.contains("COMMIT") && copied.getAndSet(false)) {
                muted.set(repliesToLose.getAndUpdate(n -> Math.max(0, n - 1)) > 0);
            }
            return true;
        }));
        threads.execute(() -> pump(server, client, text -> !muted.get()));
    }

    private void pump(Socket from, Socket to, Predicate<String> passes) {
        byte[] buffer = new byte[1 << 16];
        try (from;
                to) {
            to.setTcpNoDelay(true);
            for (int length;
                    (length = from.getInputStream().read(buffer)) > 0
                            && passes.test(new String(buffer, 0, length, ISO_8859_1)); ) {
                to.getOutputStream().write(buffer, 0, length);
            }
        } catch (IOException cut) {
            sockets.remove(from);
        }
    }

    public void cutAll() {
        sockets.forEach(org.apache.commons.io.IOUtils::closeQuietly);
    }

    @Override
    public void close() throws IOException {
        listener.close();
        cutAll();
        threads.shutdownNow();
    }
}
