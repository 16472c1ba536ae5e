package dev.millrace.runtime;

import dev.millrace.schemas.MillraceException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.IntStream;

/**
 * A service's lasting identity, kept in the data directory. With it a restarted process takes back its place in its
 * Kafka group at once, and processes that share a directory still differ.
 */
public record InstanceIdentity(String id, DirectoryLock lock) implements AutoCloseable {

    /** Takes the first of {@code service-1}, {@code service-2} and so on that no running process has. */
    public static InstanceIdentity claim(Path dataDir, String service) {
        DirectoryLock lock = IntStream.iterate(1, n -> n + 1)
                .mapToObj(n -> DirectoryLock.tryAcquire(dataDir.resolve(service + "-" + n)))
                .flatMap(Optional::stream)
                .findFirst()
                .orElseThrow();
        Path file = lock.directory().resolve("id");
        try {
            if (!Files.exists(file) || Files.size(file) == 0) {
                Files.writeString(file, service + "-" + UUID.randomUUID());
            }
            return new InstanceIdentity(Files.readString(file).strip(), lock);
        } catch (IOException e) {
            lock.close();
            throw MillraceException.cannot("use " + file, e);
        }
    }

    @Override
    public void close() {
        lock.close();
    }
}
