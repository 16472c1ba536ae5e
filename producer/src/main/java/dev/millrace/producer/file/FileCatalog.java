package dev.millrace.producer.file;

import static java.util.Objects.requireNonNull;

import dev.millrace.producer.publish.SourceOutput;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/** The positions of all the files that have been read, and which of them a file on disk may be. */
final class FileCatalog {
    /** By ID. */
    private final Map<String, FilePosition> positions = new HashMap<>();

    private final Map<String, String> latestByInode = new HashMap<>();
    private final Map<String, String> latestByName = new HashMap<>();
    private final RepeatIndex repeats = new RepeatIndex();

    FileCatalog(SourceOutput output) {
        output.committed(FilePosition.PREFIX, FilePosition.class).forEach(this::put);
    }

    void put(String id, FilePosition position) {
        FilePosition old = positions.put(id, position);
        if (old != null) {
            latestByInode.remove(old.inode(), id);
            latestByName.remove(old.name(), id);
        }
        latestByInode.put(position.inode(), id);
        latestByName.put(position.name(), id);
        repeats.put(id, position);
    }

    RepeatIndex repeats() {
        return repeats;
    }

    /** Whether the file at this position is the last that was read under a name. */
    boolean holdsName(String id, String name) {
        return id.equals(latestByName.get(name));
    }

    /** Whether this file is the last that was read at this position. */
    boolean isAt(String id, SourceFile file) {
        return positions.containsKey(id) && get(id).inode().equals(file.inode());
    }

    /** The positions, by ID, of a source's files that had more than was published. */
    Map<String, FilePosition> unfinished(FileSpec source) {
        Map<String, FilePosition> found = new HashMap<>(positions);
        found.values()
                .removeIf(position -> !position.hasUnread()
                        || !Glob.matches(
                                source,
                                SourceFile.home(source).resolve(position.name().replace(SourceFile.DISPLACED, ""))));
        return found;
    }

    /** Notes that a file has gone. Returns the position to store, under a name that no other file has. */
    FilePosition abandon(String id) {
        FilePosition position = get(id);
        put(
                id,
                position.abandoned(
                        holdsName(id, position.name()) ? position.name() : position.name() + SourceFile.DISPLACED));
        return get(id);
    }

    FilePosition get(String id) {
        return requireNonNull(positions.get(id));
    }

    boolean knowsInodeOf(SourceFile file) {
        return latestByInode.containsKey(file.inode());
    }

    /** The IDs to try, best first: the same file under any name, and then one that had its name and was rewritten. */
    List<String> candidatesFor(SourceFile file) {
        return Stream.of(latestByInode.get(file.inode()), latestByName.get(file.name()))
                .filter(Objects::nonNull)
                .distinct()
                .toList();
    }

    /** Files that a followed source once named, and that have been renamed to something beside it that it does not. */
    List<SourceFile> rotatedAway(FileSpec source, Set<String> listedInodes) throws IOException {
        Path home = SourceFile.home(source);
        Set<String> missing = new HashSet<>();
        Set<Path> directories = new HashSet<>();
        for (String id : latestByName.values()) {
            FilePosition position = get(id);
            Path path = home.resolve(position.name()).normalize();
            if (!listedInodes.contains(position.inode()) && Glob.matches(source, path)) {
                missing.add(position.inode());
                directories.add(path.getParent());
            }
        }
        List<SourceFile> found = new ArrayList<>();
        for (Path directory : directories.stream().filter(Files::isDirectory).toList()) {
            try (Stream<Path> paths = Files.list(directory)) {
                paths.flatMap(path -> SourceFile.at(path, source).stream())
                        .filter(file -> missing.contains(file.inode()))
                        .forEach(found::add);
            }
        }
        return found;
    }
}
