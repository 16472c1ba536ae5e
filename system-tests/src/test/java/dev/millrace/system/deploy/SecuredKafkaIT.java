package dev.millrace.system.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.system.harness.BrokerNode;
import dev.millrace.system.harness.Child;
import dev.millrace.system.harness.Project;
import dev.millrace.system.harness.ProjectFixture;
import dev.millrace.system.harness.TestCertificate;
import dev.millrace.system.harness.Web;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A broker that requires SASL over TLS. */
class SecuredKafkaIT extends ProjectFixture {
    private static final String PASSWORD = "kafka-secret-2";

    @Test
    void pipelineRunsAndNoPasswordIsShownAnywhere() throws Exception {
        Path store = TestCertificate.in(project).store();
        BrokerNode.cluster(project, 1, "SASL_SSL", """
                sasl.enabled.mechanisms=PLAIN
                listener.name.client.plain.sasl.jaas.config=org.apache.kafka.common.security.plain.PlainLoginModule required user_app="%s";
                ssl.keystore.location=%s
                ssl.keystore.password=%s
                """.formatted(PASSWORD, store, TestCertificate.PASSWORD))
                .get(0)
                .awaitListening();
        project.append("in.jsonl", "{'id':'a','n':1}", "{'id':'a','n':'x'}");
        project.write(
                "pipeline.yaml", """
                name: secured
                kafka:
                  bootstrap.servers: %s
                  security.protocol: SASL_SSL
                  sasl.mechanism: PLAIN
                  sasl.jaas.config: org.apache.kafka.common.security.plain.PlainLoginModule required username="app" password=${SECRET};
                  ssl.truststore.location: %s
                  ssl.truststore.password: %s
                database: {url: '%s&sslpassword=database-secret-3'}
                sources: [{file: in.jsonl, follow: true}]
                record: {key: id, fields: {id: text, n: long}}
                sinks: [{table: t}]
                """.formatted(project.kafka, store, TestCertificate.PASSWORD, database.address()));
        List<String> shown = new ArrayList<>();

        for (String mistake : List.of("\"wrong-secret-4\"", "unquoted secret-5")) {
            project.environment.put("SECRET", mistake);
            Child refused = project.command("sink");
            assertThat(refused.exitStatus()).isEqualTo(1);
            assertThat(refused.err().lines())
                    .singleElement()
                    .asString()
                    .containsAnyOf("Invalid username or password", "sasl.jaas.config");
            shown.add(refused.err());
        }

        project.environment.putAll(
                Map.of("SECRET", '"' + PASSWORD + '"', "MILLRACE_LOG", "info", "MILLRACE_LOG_FORMAT", "json"));
        int port = Project.freePort();
        Child run = project.command("run", "--admin=127.0.0.1:" + port);
        run.awaitThat(() -> database.written() == 1);
        Stream.of("/metrics", "/console.json", "/readyz")
                .forEach(path -> shown.add(new Web(port).get(path).body()));
        run.signal("TERM");
        shown.addAll(List.of(run.result(), run.err()));

        assertThat(run.err().lines()).hasSizeGreaterThan(100).allMatch(line -> line.startsWith("{\"time\":"));
        assertThat(shown).noneMatch(text -> text.contains("secret-"));
    }
}
