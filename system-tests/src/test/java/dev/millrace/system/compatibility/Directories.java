package dev.millrace.system.compatibility;

import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Copies trees of files, in and out of zip archives too. */
final class Directories {
    private Directories() {}

    /** Copies the files whose relative paths are wanted. The copies have today's date. */
    static void copy(Path from, Path to, Predicate<String> wanted) throws IOException {
        try (Stream<Path> paths = Files.walk(from)) {
            for (Path file : paths.filter(Files::isRegularFile).sorted().toList()) {
                String name = from.relativize(file).toString();
                if (wanted.test(name)) {
                    write(to.resolve(name), Files.readAllBytes(file));
                }
            }
        }
    }

    static void write(Path file, byte[] bytes) throws IOException {
        Files.createDirectories(file.getParent());
        Files.write(file, bytes);
    }

    static void zip(Path from, Path archive, Predicate<String> wanted) throws IOException {
        try (FileSystem zip = FileSystems.newFileSystem(archive, Map.of("create", "true"))) {
            copy(from, zip.getPath("/"), wanted);
        }
    }

    static void unzip(Path archive, Path to) throws IOException {
        try (FileSystem zip = FileSystems.newFileSystem(archive)) {
            copy(zip.getPath("/"), to, name -> true);
        }
    }
}
