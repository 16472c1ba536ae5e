package dev.millrace.system.compatibility;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.system.harness.Child;
import dev.millrace.system.harness.Project;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.common.config.ConfigResource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.snakeyaml.engine.v2.api.Load;
import org.snakeyaml.engine.v2.api.LoadSettings;

/** Has the release that {@code -Drelease} names write the files that later builds are held to. */
class PinRelease {
    private static final Path TEMPLATES = Child.CHECKOUT.resolve("system-tests/src/test/resources/pinning");

    /** The broker rebuilds its indexes, and the processor its copy of the state. The database is dumped. */
    private static final String NOT_ARCHIVED = "postgres/.*|.*/state-.*|.*(index|lock)|kafka/endpoint";

    private final Release release = Release.chosen();

    @Test
    @Timeout(1800)
    void storedData(@TempDir Path writing, @TempDir Path finishing) throws Exception {
        assertThat(release.file("data-directory.zip")).as("a pinned file").doesNotExist();
        Path checkout = release.checkout();
        try (Project project = Project.embedded(writing)) {
            Directories.copy(TEMPLATES.resolve("project"), writing, name -> true);
            Command millrace = new Command(checkout, project);
            Stack stack = Stack.start(millrace);
            write("received.txt", List.of(String.valueOf(new UnfinishedWork(millrace, stack).leave())));
            keepForEver(stack.kafka());
            write("database.sql", dump(project, stack));
            stack.process().signal("TERM");
            stack.process().result();
            Directories.copy(writing, release.file("project"), name -> !name.matches("(\\.millrace|child-).*"));
            Directories.zip(project.dataDir(), release.file("data-directory.zip"), name -> !name.matches(NOT_ARCHIVED));
        }
        try (Project project = Project.embedded(finishing)) {
            for (var file : new Resumption(release, new Command(checkout, project))
                    .finish()
                    .entrySet()) {
                write("expected/" + file.getKey(), file.getValue());
            }
        }
    }

    @Test
    void publicInterface(@TempDir Path directory) throws Exception {
        assertThat(release.file("offered")).as("a pinned directory").doesNotExist();
        Directories.copy(TEMPLATES.resolve("interface"), release.file("interface"), name -> true);
        var lists = Inventory.of(release.checkout(), release, directory).lists();
        List<String> used = settingsUsedIn(release.file("interface/settings"));
        assertThat(lists.get("settings.txt"))
                .filteredOn(setting -> !setting.contains(":"))
                .as("pinning/interface/settings uses every setting")
                .allMatch(setting -> used.stream()
                        .anyMatch(path -> path.matches(Pattern.quote(setting).replace("*", "\\E\\w+\\Q"))));
        for (var list : lists.entrySet()) {
            write("offered/" + list.getKey(), list.getValue());
        }
    }

    @Test
    void javaApi() throws IOException {
        try (DirectoryStream<Path> jars =
                Files.newDirectoryStream(release.checkout().resolve("cli/target/lib"), "millrace-api-*.jar")) {
            Directories.write(
                    Child.CHECKOUT.resolve("api/released/millrace-api.jar"),
                    Files.readAllBytes(jars.iterator().next()));
        }
    }

    private static List<String> settingsUsedIn(Path directory) throws IOException {
        List<String> paths = new ArrayList<>();
        try (DirectoryStream<Path> files = Files.newDirectoryStream(directory)) {
            for (Path file : files) {
                addPaths("", new Load(LoadSettings.builder().build()).loadFromString(Files.readString(file)), paths);
            }
        }
        return paths;
    }

    private static void addPaths(String path, Object yaml, List<String> paths) {
        paths.add(path);
        if (yaml instanceof Map<?, ?> map) {
            map.forEach((key, value) -> addPaths((path.isEmpty() ? "" : path + ".") + key, value, paths));
        } else if (yaml instanceof List<?> list) {
            list.forEach(item -> addPaths(path + "[]", item, paths));
        }
    }

    /** Otherwise the broker would delete the messages a week after they were written. */
    private static void keepForEver(KafkaClient kafka) throws Exception {
        Collection<AlterConfigOp> change =
                List.of(new AlterConfigOp(new ConfigEntry("retention.ms", "-1"), AlterConfigOp.OpType.SET));
        try (Admin admin = kafka.admin()) {
            Map<ConfigResource, Collection<AlterConfigOp>> changes = admin.listTopics().names().get().stream()
                    .collect(toMap(topic -> new ConfigResource(ConfigResource.Type.TOPIC, topic), topic -> change));
            admin.incrementalAlterConfigs(changes).all().get();
        }
    }

    /** As plain SQL, without psql's commands and the comments that name the dumping program. */
    private static List<String> dump(Project project, Stack stack) {
        return project.start("pg_dump", "--rows-per-insert=1000", "--no-owner", "--no-privileges", stack.databaseUrl())
                .result()
                .replaceAll("(?m)^(--|\\\\(un)?restrict).*\n*", "")
                .strip()
                .transform(List::of);
    }

    private void write(String file, Collection<String> lines) throws IOException {
        Directories.write(
                release.file(file),
                lines.stream().map(line -> line + "\n").collect(joining()).getBytes(UTF_8));
    }
}
