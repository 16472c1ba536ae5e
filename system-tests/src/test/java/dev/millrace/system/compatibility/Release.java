package dev.millrace.system.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.system.harness.Child;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** A release, by its commit or tag, and the files that it wrote when it was pinned. */
record Release(String name) {
    private static final Path HOME = Child.CHECKOUT.resolve("system-tests/src/test/resources/releases");

    static List<Release> pinned() throws IOException {
        try (Stream<Path> directories = Files.list(HOME)) {
            return directories
                    .filter(Files::isDirectory)
                    .sorted()
                    .map(directory -> new Release(directory.getFileName().toString()))
                    .toList();
        }
    }

    /** The one that {@code -Drelease} names. */
    static Release chosen() {
        String name = System.getProperty("release", "");
        assertThat(name).as("-Drelease, a commit or a tag").matches("\\w[\\w.-]*");
        return new Release(name);
    }

    Path file(String path) {
        return HOME.resolve(name).resolve(path);
    }

    /** The lines of each file in one of its directories, by the file's name. */
    Map<String, List<String>> linesIn(String directory) throws IOException {
        Map<String, List<String>> lines = new TreeMap<>();
        try (Stream<Path> files = Files.list(file(directory))) {
            for (Path file : files.toList()) {
                lines.put(file.getFileName().toString(), Files.readAllLines(file));
            }
        }
        assertThat(lines).as("the files in %s", file(directory)).isNotEmpty();
        return lines;
    }

    /** The checkout that {@code -Drelease.checkout} names, or else one that is taken from git's history and built. */
    Path checkout() throws IOException {
        String given = System.getProperty("release.checkout", "");
        if (!given.isEmpty()) {
            return Path.of(given).toAbsolutePath();
        }
        Path checkout = Files.createDirectories(Child.CHECKOUT.resolve("system-tests/target/releases/" + name));
        String archive = checkout + ".tar";
        run(checkout, "git", "-C", Child.CHECKOUT.toString(), "archive", "--output", archive, name);
        run(checkout, "tar", "-xf", archive);
        run(checkout, "./millrace", "--version");
        return checkout;
    }

    private static void run(Path directory, String... command) {
        try (Child child = new Child(directory, Map.of(), List.of(command))) {
            child.result();
        }
    }

    @Override
    public String toString() {
        return name;
    }
}
