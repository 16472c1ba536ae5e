package dev.millrace.system.harness;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.millrace.embedded.TransactionMarkerPatch;
import java.io.OutputStream;
import java.io.PrintStream;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import kafka.Kafka;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.MetadataVersion;

/** A broker in a process of its own, with Kafka's usual settings, so that a test can kill it or secure it. */
public final class BrokerNode {
    private final Project project;
    private final Path settings;
    private final int port;
    private Child process;

    private BrokerNode(Project project, Path settings, int port) {
        this.project = project;
        this.settings = settings;
        this.port = port;
    }

    /** Starts a cluster. Clients use the listener CLIENT, which {@code more} may secure. */
    public static List<BrokerNode> cluster(Project project, int size, String protocol, String more) throws Exception {
        int[] ports = IntStream.generate(Project::freePort)
                .distinct()
                .limit(3L * size)
                .toArray();
        String voters = IntStream.range(0, size)
                .mapToObj(node -> node + "@127.0.0.1:" + ports[3 * node + 1])
                .collect(joining(","));
        String id = Uuid.randomUuid().toString();
        List<BrokerNode> nodes = new ArrayList<>();
        for (int node = 0; node < size; node++) {
            String logs = project.directory.resolve("broker-" + node).toString();
            new Formatter()
                    .setPrintStream(new PrintStream(OutputStream.nullOutputStream(), false, UTF_8))
                    .setNodeId(node)
                    .setClusterId(id)
                    .addDirectory(logs)
                    .setMetadataLogDirectory(logs)
                    .setControllerListenerName("CONTROLLER")
                    .setReleaseVersion(MetadataVersion.LATEST_PRODUCTION)
                    .run();
            Path settings = project.write(
                    "broker-" + node + ".properties",
                    """
                    process.roles=broker,controller
                    node.id=%d
                    log.dirs=%s
                    listeners=CLIENT://127.0.0.1:%d,CONTROLLER://127.0.0.1:%d,PEER://127.0.0.1:%d
                    listener.security.protocol.map=CLIENT:%s,CONTROLLER:PLAINTEXT,PEER:PLAINTEXT
                    controller.listener.names=CONTROLLER
                    inter.broker.listener.name=PEER
                    controller.quorum.voters=%s
                    offsets.topic.replication.factor=%d
                    transaction.state.log.replication.factor=%<d
                    transaction.state.log.min.isr=%d
                    offsets.topic.num.partitions=3
                    transaction.state.log.num.partitions=3
                    group.initial.rebalance.delay.ms=0
                    log.cleaner.dedupe.buffer.size=8388608
                    """.formatted(
                                            node,
                                            logs,
                                            ports[3 * node],
                                            ports[3 * node + 1],
                                            ports[3 * node + 2],
                                            protocol,
                                            voters,
                                            size,
                                            Math.max(1, size - 1))
                            + more);
            nodes.add(new BrokerNode(project, settings, ports[3 * node]));
            nodes.get(node).start();
        }
        project.kafka = nodes.stream().map(node -> "127.0.0.1:" + node.port).collect(joining(","));
        return nodes;
    }

    public void start() {
        process = project.start(
                Child.JAVA,
                "-Xmx512m",
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-cp",
                "%s/cli/target/lib/*:%<s/system-tests/target/test-classes".formatted(Child.CHECKOUT),
                Main.class.getName(),
                settings.toString());
    }

    public void kill() {
        process.kill();
    }

    public void awaitListening() {
        process.awaitThat(() -> {
            new Socket(InetAddress.getLoopbackAddress(), port).close();
            return true;
        });
    }

    /** Kafka's own entry point, with the fix that a lone broker needs to survive a kill. */
    public static final class Main {
        private Main() {}

        public static void main(String[] arguments) throws Exception {
            TransactionMarkerPatch.apply();
            Kafka.main(arguments);
        }
    }
}
