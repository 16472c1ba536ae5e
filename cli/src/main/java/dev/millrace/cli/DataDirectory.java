package dev.millrace.cli;

import dev.millrace.schemas.MillraceException;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Marks a directory as Millrace's, with the version of its layout. */
final class DataDirectory {
    private static final int VERSION = 1;

    private DataDirectory() {}

    static boolean exists(Path directory) {
        return Files.exists(directory.resolve("version"));
    }

    /** Creates the directory, or checks that this release can read it. */
    static void open(Path directory) {
        Path file = directory.resolve("version");
        try {
            Files.createDirectories(directory);
            String found = Files.exists(file) ? Files.readString(file).strip() : "";
            if (found.isEmpty()) {
                Files.writeString(file, VERSION + "\n");
            } else if (!found.matches("\\d{1,9}")) {
                throw new MillraceException(
                        directory + " is not a Millrace data directory; choose another with --data-dir");
            } else if (Integer.parseInt(found) != VERSION) {
                throw MillraceException.newerFormat(directory.toString(), Integer.parseInt(found), VERSION);
            }
        } catch (FileAlreadyExistsException e) {
            throw new MillraceException("cannot use " + directory + " as the data directory: it is a file", e);
        } catch (IOException e) {
            throw MillraceException.cannot("use the data directory " + directory, e);
        }
    }
}
