package dev.millrace.runtime;

import dev.millrace.schemas.MillraceException;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** A lock on a directory, which the operating system lets go of however the process ends. */
public final class DirectoryLock implements AutoCloseable {
    /** Closing any channel to a file drops the process's lock on it, so a held file is never opened again. */
    private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

    private final Path directory;
    private final FileChannel channel;

    private DirectoryLock(Path directory, FileChannel channel) {
        this.directory = directory;
        this.channel = channel;
    }

    /** Creates the directory if need be, and locks it unless somebody else has. */
    public static Optional<DirectoryLock> tryAcquire(Path path) {
        try {
            Path directory = Files.createDirectories(path).toRealPath();
            if (!HELD.add(directory)) {
                return Optional.empty();
            }
            FileChannel channel =
                    FileChannel.open(directory.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
            DirectoryLock lock = new DirectoryLock(directory, channel);
            if (channel.tryLock() == null) {
                lock.close();
                return Optional.empty();
            }
            return Optional.of(lock);
        } catch (IOException e) {
            throw MillraceException.cannot("use the directory " + path, e);
        }
    }

    public Path directory() {
        return directory;
    }

    @Override
    public void close() {
        try {
            channel.close();
        } catch (IOException e) {
            throw MillraceException.cannot("unlock " + directory, e);
        } finally {
            HELD.remove(directory);
        }
    }
}
