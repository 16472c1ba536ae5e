package dev.millrace.embedded;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.commons.io.FileUtils;

/** Directories that are filled and then renamed, so that a crash never leaves a half-made one under its real name. */
final class StagingDirectories {
    /** Stored: earlier releases may have left directories of this name behind. */
    private static final String PREFIX = "draft-";

    private StagingDirectories() {}

    /** Each has a name of its own, since a program from before a crash may still be writing to an earlier one. */
    static Path create(Path parent) throws IOException {
        try (DirectoryStream<Path> earlier = Files.newDirectoryStream(parent, PREFIX + "*")) {
            earlier.forEach(staging -> FileUtils.deleteQuietly(staging.toFile()));
        }
        return Files.createTempDirectory(parent, PREFIX);
    }
}
