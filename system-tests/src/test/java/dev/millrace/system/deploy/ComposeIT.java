package dev.millrace.system.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.millrace.system.harness.Child;
import dev.millrace.system.harness.Project;
import dev.millrace.system.harness.ProjectFixture;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.snakeyaml.engine.v2.api.Load;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.schema.CoreSchema;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * Runs the commands, environments and health checks of docker-compose.yml as local processes, from the files that go
 * into the image. Only the addresses and the paths are changed.
 */
class ComposeIT extends ProjectFixture {
    private final Map<String, String> renamed = new LinkedHashMap<>();
    private JsonNode services;

    @BeforeEach
    void readFile() throws IOException {
        String text =
                Files.readString(Child.CHECKOUT.resolve("docker-compose.yml")).replaceAll("\\$\\{\\w+:-([^}]*)}", "$1");
        services = new JsonMapper()
                .valueToTree(new Load(LoadSettings.builder()
                                .setSchema(new CoreSchema())
                                .build())
                        .loadFromString(text))
                .get("services");
    }

    @Test
    void imagesArePinnedPortsAreOnLoopbackAndTheProcessorCanBeScaled() {
        assertThat(services.valueStream().filter(service -> !service.has("build")))
                .hasSize(2)
                .allMatch(service -> service.get("image").asString().matches(".*:\\d+\\.\\d+.*"));
        assertThat(services.valueStream()
                        .flatMap(service -> service.path("ports").valueStream()))
                .isNotEmpty()
                .allMatch(port -> port.asString().startsWith("127.0.0.1:"));
        assertThat(services.get("processor").has("container_name")).isFalse();
        assertThat(services.get("processor").get("ports").valueStream())
                .allMatch(port -> port.asString().startsWith("127.0.0.1::"));
    }

    @Test
    void servicesStartInAnyOrderBecomeHealthyAndFillTheTable() {
        String ingest = "127.0.0.1:" + Project.freePort();
        renamed.putAll(Map.of(
                "kafka:19092",
                project.kafka,
                "postgres://postgres:millrace@postgres:5432/postgres",
                database.address(),
                "0.0.0.0:8080",
                ingest,
                "producer:8080",
                ingest,
                "/var/lib/millrace",
                project.directory.toString(),
                "/opt/millrace",
                Child.CHECKOUT + "/dist/target/image"));
        List<Callable<Boolean>> healthChecks = Stream.of("simulator", "processor", "processor", "sink", "producer")
                .map(this::start)
                .toList();
        await().atMost(Duration.ofMinutes(3))
                .pollInterval(Duration.ofSeconds(1))
                .until(() -> database.written() >= 500);
        healthChecks.forEach(check -> await().atMost(Duration.ofMinutes(1)).until(check));
        assertThat(database.outOfOrder("positions", "vehicle_id", "time")).isZero();
        assertThat(database.count("positions where depot is not null and route_name is not null"))
                .isPositive();
    }

    private Callable<Boolean> start(String name) {
        JsonNode service = services.get(name);
        String admin = "127.0.0.1:" + Project.freePort();
        renamed.putAll(Map.of("0.0.0.0:9090", admin, "localhost:9090", admin));
        service.get("environment")
                .forEachEntry((variable, value) -> project.environment.put(variable, local(value.asString())));
        Child child = project.start(Stream.concat(
                        Stream.of("/opt/millrace/bin/millrace"),
                        service.get("command").valueStream().map(JsonNode::asString))
                .map(this::local)
                .toArray(String[]::new));
        String[] check = service.at("/healthcheck/test")
                .valueStream()
                .skip(1)
                .map(word -> local(word.asString()))
                .toArray(String[]::new);
        return () -> {
            assertThat(child.isAlive())
                    .as("%s is running; it said: %s", name, child.err())
                    .isTrue();
            return check.length == 0 || project.start(check).exitStatus() == 0;
        };
    }

    private String local(String text) {
        return renamed.entrySet().stream()
                .reduce(text, (result, rename) -> result.replace(rename.getKey(), rename.getValue()), (a, b) -> b);
    }
}
