package dev.millrace.processor.lookup;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.processor.flow.FlowTestDriver;
import dev.millrace.schemas.field.Json;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** A pipeline with one lookup on a {@link ScriptedService}. */
abstract class ServiceFixture {
    static final String RECORD = "record: {key: id, fields: {id: text, n: long, ref: text}}\n";

    @TempDir
    Path directory;

    ScriptedService service;
    FlowTestDriver driver;
    private int published;

    @BeforeEach
    void startService() throws IOException {
        service = new ScriptedService();
    }

    @AfterEach
    void stopAll() {
        if (driver != null) {
            driver.close();
        }
        service.close();
    }

    String yaml(String settings) {
        String path = settings.contains("batch") ? "/names" : "/names/{ref}";
        return RECORD
                + "enrich:\n  names: {http: '%s', key: ref, fields: {name: text}, %s}\n"
                        .formatted(service.url() + path, settings);
    }

    void start(String settings) {
        driver = new FlowTestDriver(directory, yaml(settings));
    }

    void publish(String id, String ref) {
        Map<String, Object> record = new HashMap<>(Map.of("id", id, "n", published++));
        record.put("ref", ref);
        driver.send(0, id.getBytes(UTF_8), Json.of(record).getBytes(UTF_8));
    }

    /** Records that each have a key and a lookup key of their own. */
    void publishDistinct(int count) {
        IntStream.range(0, count).forEach(i -> publish("id" + published, "r" + published));
    }
}
