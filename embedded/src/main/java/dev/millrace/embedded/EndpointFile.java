package dev.millrace.embedded;

import dev.millrace.schemas.MillraceException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The note that a server's process leaves in its directory.
 *
 * @param port kept after the server has stopped, so that it can come back at the same address
 * @param host the ID of the process that offers it to others, or zero
 */
record EndpointFile(int port, long host) {
    private static final String FILE = "endpoint";

    static EndpointFile read(Path directory) {
        try {
            Matcher note = Pattern.compile("port=(\\d{1,5})\nhost=(\\d{1,18})\n")
                    .matcher(Files.readString(directory.resolve(FILE)));
            return note.matches()
                    ? new EndpointFile(Integer.parseInt(note.group(1)), Long.parseLong(note.group(2)))
                    : new EndpointFile(0, 0);
        } catch (NoSuchFileException e) {
            return new EndpointFile(0, 0);
        } catch (IOException e) {
            throw MillraceException.cannot("read " + directory.resolve(FILE), e);
        }
    }

    void write(Path directory) {
        try {
            Path staging =
                    Files.writeString(directory.resolve(FILE + ".new"), "port=" + port + "\nhost=" + host + "\n");
            Files.move(staging, directory.resolve(FILE), StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException e) {
            throw MillraceException.cannot("write " + directory.resolve(FILE), e);
        }
    }

    boolean isOffered() {
        return host != 0
                && ProcessHandle.of(host)
                        .flatMap(process -> process.info().command())
                        .isPresent();
    }
}
