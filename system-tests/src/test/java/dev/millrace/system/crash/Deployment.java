package dev.millrace.system.crash;

import static org.awaitility.Awaitility.await;

import dev.millrace.database.postgres.PostgresUrl;
import dev.millrace.embedded.LeaseMode;
import dev.millrace.embedded.ServerLease;
import dev.millrace.runtime.StopSignal;
import dev.millrace.system.harness.BrokerNode;
import dev.millrace.system.harness.Child;
import dev.millrace.system.harness.Database;
import dev.millrace.system.harness.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.kafka.clients.admin.ListTopicsOptions;

/** Brokers, a database, a lookup service and the three services, all of which can be made to fail. */
final class Deployment implements AutoCloseable {
    static final int CONCURRENCY = 4;
    static final List<String> ROLES = List.of("producer", "processor", "sink");

    /** A place for one process of a service, which keeps its port and its data directory across restarts. */
    final class Member {
        final String role;
        final int port = Project.freePort();
        final int adminPort = Project.freePort();
        volatile Child process;

        Member(String role) {
            this.role = role;
        }

        void start() {
            project.environment.putAll(Map.of(
                    "PORT", String.valueOf(port), "PROCESS", UUID.randomUUID().toString()));
            process = project.command(role, "--data-dir=" + role + port, "--admin=127.0.0.1:" + adminPort);
        }
    }

    final Project project;
    final LookupService lookups = new LookupService();
    final List<BrokerNode> brokers;
    final List<Member> members = new CopyOnWriteArrayList<>();

    /** What the services that ended by themselves said. */
    final List<String> deaths = new ArrayList<>();

    private final int databasePort = Project.freePort();
    private ServerLease database;

    Deployment(Path directory, int brokerCount) throws Exception {
        project = Project.embedded(directory);
        project.environment.put("JAVA_OPTS", "-Xmx256m -XX:TieredStopAtLevel=1");
        brokers = BrokerNode.cluster(project, brokerCount, "PLAINTEXT", "");
        startDatabase();
        project.database = new Database(new PostgresUrl(database.address(), "postgres", Map.of("user", "postgres")));
        project.database.execute(
                "create table t (id bigint, key text, seq bigint, level int check (level <> 13), ref text, slow text, name text, note text, _position bigint, _late boolean)");
        lookups.start();
        project.write("log.jsonl", "");
        project.define("""
                sources: [{http: "127.0.0.1:${PORT:-0}"}, {file: log.jsonl, follow: true}]
                record:
                  key: key
                  fields: {id: long, key: text, seq: long, level: {type: long, max: 100}, ref: text, slow: text}
                order: {by: seq, start: 1, wait: 2s}
                enrich:
                  names:
                    http: http://127.0.0.1:%1$d/names
                    headers: {X-Process: "${PROCESS:-none}"}
                    key: ref
                    fields: {name: text}
                    batch: 100
                    concurrency: %2$d
                    timeout: 1m
                  notes: {http: "http://127.0.0.1:%1$d/notes/{slow}", key: slow, fields: {note: text}, timeout: 1d}
                filter: level != 0
                sinks: [{table: t}]
                """.formatted(lookups.port, CONCURRENCY));
        awaitBrokers();
        ROLES.forEach(this::add);
    }

    void add(String role) {
        Member member = new Member(role);
        member.start();
        members.add(member);
    }

    List<Member> membersOf(String role) {
        return members.stream().filter(member -> member.role.equals(role)).toList();
    }

    void noteDeaths() {
        members.stream().filter(member -> !member.process.isAlive()).forEach(member -> {
            deaths.add(member.role + ": " + member.process.err());
            member.start();
        });
    }

    /** Waits until every broker is back and in sync, so that the next to fail is the only one. */
    void awaitBrokers() {
        await().atMost(Duration.ofMinutes(3))
                .pollInterval(Duration.ofMillis(500))
                .ignoreExceptions()
                .until(() -> project.cluster()
                        .admin(admin -> admin.describeCluster().nodes().get().size() == brokers.size()
                                && admin
                                        .describeTopics(admin.listTopics(new ListTopicsOptions().listInternal(true))
                                                .names()
                                                .get())
                                        .allTopicNames()
                                        .get()
                                        .values()
                                        .stream()
                                        .flatMap(topic -> topic.partitions().stream())
                                        .allMatch(partition -> partition.isr().size() == brokers.size())));
    }

    void startDatabase() {
        database = ServerLease.onDatabase(
                project.directory.resolve("servers"), LeaseMode.OWNER, databasePort, new StopSignal());
    }

    /** SIGQUIT is PostgreSQL's own imitation of a crash: it comes back through recovery. */
    void crashDatabase() throws IOException {
        Path pidFile = project.directory.resolve("servers/postgres/data/postmaster.pid");
        project.start(
                        "sh",
                        "-c",
                        "kill -s QUIT "
                                + Long.parseLong(Files.readAllLines(pidFile).get(0)))
                .result();
        await().atMost(Duration.ofMinutes(1)).until(() -> !Files.exists(pidFile));
        database.close();
    }

    @Override
    public void close() throws Exception {
        members.forEach(member -> member.process.kill());
        brokers.forEach(BrokerNode::kill);
        lookups.close();
        database.close();
        project.close();
    }
}
