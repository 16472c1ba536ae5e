package dev.millrace.system.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.system.harness.Child;
import dev.millrace.system.harness.ProjectFixture;
import java.io.File;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The archive that {@code mvn package} makes, far from the checkout. */
class DistributionIT extends ProjectFixture {
    private Path home;

    @BeforeEach
    void unpack() throws IOException {
        try (DirectoryStream<Path> archives =
                Files.newDirectoryStream(Child.CHECKOUT.resolve("dist/target"), "millrace-*.tar.gz")) {
            Path archive = archives.iterator().next();
            project.start("tar", "xzf", archive.toString()).result();
            home = project.directory.resolve(archive.getFileName().toString().replace(".tar.gz", ""));
        }
    }

    @Test
    void pluginExampleBuildsAgainstTheApiJarAloneAndRuns() {
        Path example = home.resolve("examples/plugin");
        project.environment.put(
                "PATH", System.getProperty("java.home") + "/bin" + File.pathSeparator + System.getenv("PATH"));
        project.start(example.resolve("build").toString()).result();
        String millrace = home.resolve("bin/millrace").toString();
        assertThat(project.start(
                                millrace,
                                "run",
                                example.resolve("pipeline.yaml").toString(),
                                "--json")
                        .result())
                .contains("\"written\":4,\"rejected\":0");
        assertThat(project.start(millrace, "--version").result())
                .isEqualTo(home.getFileName().toString().replaceFirst("-", " "));
        assertThat(project.start(millrace, "completion").result()).contains("--skip-missing");
    }
}
