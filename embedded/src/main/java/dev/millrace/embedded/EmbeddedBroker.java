package dev.millrace.embedded;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.runtime.CauseChain;
import dev.millrace.schemas.MillraceException;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Properties;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.MetadataVersion;

/** A one-node KRaft cluster in this JVM. */
record EmbeddedBroker(KafkaRaftServer server) implements EmbeddedServer {
    private static final int NODE = 1;

    private static final String SETTINGS = """
            process.roles=broker,controller
            controller.listener.names=CONTROLLER
            auto.create.topics.enable=false

            # One node, and few clients.
            offsets.topic.replication.factor=1
            offsets.topic.num.partitions=1
            transaction.state.log.replication.factor=1
            transaction.state.log.min.isr=1
            transaction.state.log.num.partitions=1
            share.coordinator.state.topic.replication.factor=1
            share.coordinator.state.topic.min.isr=1
            num.network.threads=2
            num.io.threads=2
            background.threads=2
            group.coordinator.threads=1
            log.cleaner.dedupe.buffer.size=8388608
            log.segment.bytes=134217728
            socket.send.buffer.bytes=-1
            socket.receive.buffer.bytes=-1

            # Start, recover and commit quickly; there is no other node to wait for.
            group.initial.rebalance.delay.ms=0
            group.coordinator.append.linger.ms=0
            broker.heartbeat.interval.ms=1000
            broker.session.timeout.ms=2500
            transaction.abort.timed.out.transaction.cleanup.interval.ms=1000
            metadata.max.idle.interval.ms=0

            # A pipeline on a laptop may rest for years.
            offsets.retention.minutes=52560000
            """;

    static EmbeddedBroker start(Path directory, int port) {
        Path logs = directory.resolve("logs");
        try {
            TransactionMarkerPatch.apply();
            if (!Files.exists(logs.resolve("meta.properties"))) {
                format(logs);
            }
            KafkaRaftServer server = new KafkaRaftServer(new KafkaConfig(settings(logs, port), false), Time.SYSTEM);
            server.startup();
            return new EmbeddedBroker(server);
        } catch (Exception e) {
            throw new MillraceException(
                    "cannot start Kafka in " + directory + ": "
                            + CauseChain.of(e).rootMessage(),
                    e);
        }
    }

    private static void format(Path logs) throws Exception {
        new Formatter()
                .setPrintStream(new PrintStream(OutputStream.nullOutputStream(), false, UTF_8))
                .setNodeId(NODE)
                .setClusterId(Uuid.randomUuid().toString())
                .addDirectory(logs.toString())
                .setMetadataLogDirectory(logs.toString())
                .setControllerListenerName("CONTROLLER")
                .setReleaseVersion(MetadataVersion.LATEST_PRODUCTION)
                .run();
    }

    private static Properties settings(Path logs, int port) throws IOException {
        if (logs.toString().contains(",")) {
            throw new IOException("Kafka cannot use a path that has a comma in it");
        }
        String controller = Ports.HOST + ":" + Ports.any();
        Properties settings = new Properties();
        settings.load(new StringReader(SETTINGS));
        settings.setProperty("node.id", String.valueOf(NODE));
        settings.setProperty("log.dirs", logs.toString());
        settings.setProperty("listeners", "PLAINTEXT://" + Ports.HOST + ":" + port + ",CONTROLLER://" + controller);
        settings.setProperty("controller.quorum.voters", NODE + "@" + controller);
        return settings;
    }

    @Override
    public void close() {
        server.shutdown();
        server.awaitShutdown();
    }
}
