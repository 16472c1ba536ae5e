package dev.millrace.producer.file;

import static java.util.stream.Collectors.toCollection;

import dev.millrace.producer.publish.Funnel;
import dev.millrace.producer.publish.Parcels;
import dev.millrace.producer.publish.Positions;
import dev.millrace.runtime.Service;
import dev.millrace.runtime.Surroundings;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.format.Frame;
import dev.millrace.schemas.format.Layout;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.pipeline.RecordSpec;
import dev.millrace.schemas.pipeline.SourceSpec;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Publishes what is new in the pipeline's files: once, or again and again for those that it follows.
 *
 * <p>A file continues a position only if it starts with the very records that the position covers. Any other is new.
 */
public final class FileSource implements Service {
    private static final Logger LOG = LoggerFactory.getLogger(FileSource.class);
    private static final Duration FOLLOW_INTERVAL = Duration.ofMillis(200);
    private static final Duration ROTATION_GRACE = Duration.ofMinutes(1);
    private static final int MAX_OPEN_FILES = 256;
    private static final long RECORDS_PER_TURN = 500_000;

    private record Tail(String id, OpenFile file) {}

    private final Surroundings surroundings;
    private final RecordSpec record;
    private final Funnel funnel;
    private final FileCatalog catalog;

    /** The followed files that are open, by inode, the least lately read first. */
    private final Map<String, Tail> tails = new LinkedHashMap<>();

    /** Files that have been rotated out of their pattern, and until when their writer may still add to them. */
    private final Map<SourceFile, Instant> rotated = new HashMap<>();

    /** The stamp at which each followed file last could not be read. */
    private final Map<Path, String> failed = new HashMap<>();

    public FileSource(Surroundings surroundings, Funnel funnel, Positions positions) {
        this.surroundings = surroundings;
        this.record = surroundings.pipeline().record();
        this.funnel = funnel;
        this.catalog = new FileCatalog(positions);
    }

    private static List<SourceSpec.File> sources(Pipeline pipeline) {
        return pipeline.sources().stream()
                .filter(SourceSpec.File.class::isInstance)
                .map(SourceSpec.File.class::cast)
                .toList();
    }

    /** Fails if a file that is not followed is missing, or lacks a column that is required. */
    public static void check(Pipeline pipeline) {
        Set<Layout> layouts = new HashSet<>();
        for (SourceSpec.File source : sources(pipeline)) {
            for (SourceFile file :
                    Glob.list(source).stream().filter(each -> !source.follow()).toList()) {
                try (InputStream in = Files.newInputStream(file.path())) {
                    Frame first = file.framer(in, pipeline.record()).next();
                    if (first != null && layouts.add(first.record().origin().layout())) {
                        first.record()
                                .origin()
                                .absentFields(pipeline.record().fields())
                                .ifPresent(LOG::warn);
                    }
                } catch (IOException e) {
                    throw MillraceException.cannot("read " + file.path(), e);
                }
            }
        }
    }

    @Override
    public void run() {
        List<SourceSpec.File> sources = sources(surroundings.pipeline());
        try {
            boolean caughtUp = round(sources);
            sources = sources.stream().filter(SourceSpec.File::follow).toList();
            while (!sources.isEmpty()) {
                surroundings.stop().pause(caughtUp ? FOLLOW_INTERVAL : Duration.ZERO);
                caughtUp = round(sources);
            }
        } catch (IOException e) {
            throw MillraceException.cannot("list the files", e);
        } finally {
            List.copyOf(tails.keySet()).forEach(this::closeTail);
        }
    }

    private boolean round(List<SourceSpec.File> sources) throws IOException {
        Map<Path, SourceFile> listed = new LinkedHashMap<>();
        sources.forEach(source -> Glob.list(source).forEach(file -> listed.putIfAbsent(file.path(), file)));
        Set<String> inodes = listed.values().stream().map(SourceFile::inode).collect(toCollection(HashSet::new));
        List<SourceFile> files = new ArrayList<>(rotatedAway(sources, inodes));
        Set<SourceFile> unlisted = Set.copyOf(files);
        files.addAll(listed.values());
        // A renamed file takes its position before the new one under its old name can, and its records come first.
        files.sort(Comparator.comparing(file -> !catalog.knowsInodeOf(file)));
        Set<String> taken = new HashSet<>();
        boolean caughtUp = true;
        for (SourceFile file : files) {
            caughtUp &= publishOrReport(file, taken, !unlisted.contains(file));
        }
        files.forEach(file -> inodes.add(file.inode()));
        List.copyOf(tails.keySet()).stream()
                .filter(inode -> !inodes.contains(inode) || tails.size() > MAX_OPEN_FILES)
                .forEach(this::closeTail);
        for (Path gone : failed.keySet().stream()
                .filter(path -> !listed.containsKey(path))
                .toList()) {
            failed.remove(gone);
            surroundings.health().ready("file " + gone);
        }
        return caughtUp;
    }

    private List<SourceFile> rotatedAway(List<SourceSpec.File> sources, Set<String> listedInodes) throws IOException {
        for (SourceSpec.File source :
                sources.stream().filter(SourceSpec.File::follow).toList()) {
            catalog.rotatedAway(source, listedInodes)
                    .forEach(file -> rotated.putIfAbsent(file, Instant.now().plus(ROTATION_GRACE)));
        }
        rotated.values().removeIf(Instant.now()::isAfter);
        return rotated.keySet().stream()
                .flatMap(file ->
                        SourceFile.at(file.path(), file.source())
                                .filter(now -> now.inode().equals(file.inode()))
                                .stream())
                .filter(file -> !listedInodes.contains(file.inode()))
                .distinct()
                .toList();
    }

    /** One bad file among those that are followed must not stop the others, so it is shown and tried when it changes. */
    private boolean publishOrReport(SourceFile file, Set<String> taken, boolean mayBeNew) {
        if (file.stamp().equals(failed.get(file.path()))) {
            return true;
        }
        try {
            boolean finished = publish(file, taken, mayBeNew);
            if (failed.remove(file.path()) != null) {
                surroundings.health().ready("file " + file.path());
            }
            return finished;
        } catch (IOException | MillraceException e) {
            funnel.checkAlive();
            closeTail(file.inode());
            boolean passing = e instanceof GrowingFile.NotYet
                    || e instanceof GrowingFile.Rewritten
                    || e instanceof NoSuchFileException;
            MillraceException failure = e instanceof IOException io
                    ? MillraceException.cannot("read " + file.path(), io)
                    : (MillraceException) e;
            if (!file.source().follow()) {
                throw failure;
            }
            if (!passing) {
                failed.put(file.path(), e instanceof AccessDeniedException ? "" : file.stamp());
                surroundings.health().trouble("file " + file.path(), String.valueOf(failure.getMessage()));
            }
            return true;
        }
    }

    private boolean publish(SourceFile file, Set<String> taken, boolean mayBeNew) throws IOException {
        List<String> candidates = catalog.candidatesFor(file).stream()
                .filter(id -> !taken.contains(id))
                .toList();
        for (String id : candidates) {
            if (catalog.get(id).finishedAt().equals(file.stamp())
                    && catalog.get(id).name().equals(file.name())) {
                return taken.add(id);
            }
        }
        Tail tail = tails.containsKey(file.inode()) ? tails.remove(file.inode()) : open(file, candidates, mayBeNew);
        if (tail == null) {
            return true;
        }
        taken.add(tail.id());
        tails.put(file.inode(), tail);
        boolean follow = file.source().follow();
        boolean finished = tail.file()
                .publish(
                        file,
                        follow ? RECORDS_PER_TURN : Long.MAX_VALUE,
                        position -> new Parcels(funnel, surroundings.stop(), () -> {
                            catalog.put(tail.id(), position.get());
                            return Map.of(tail.id(), catalog.get(tail.id()));
                        }));
        if (finished && (!follow || file.name().endsWith(".gz"))) {
            closeTail(file.inode());
        }
        return finished;
    }

    private @Nullable Tail open(SourceFile file, List<String> candidates, boolean mayBeNew) throws IOException {
        for (String id : candidates) {
            Optional<OpenFile> open = OpenFile.after(catalog.get(id), file, record);
            if (open.isPresent()) {
                return new Tail(id, open.get());
            }
        }
        if (!mayBeNew) {
            return null;
        }
        Optional<String> replaced = candidates.stream()
                .filter(id -> catalog.get(id).name().equals(file.name()))
                .findFirst();
        if (replaced.isPresent() && !file.source().follow()) {
            LOG.warn(
                    "{} no longer starts with the {} records that were published from it, so it is read as a new file",
                    file.name(),
                    catalog.get(replaced.get()).records());
        }
        return new Tail(
                replaced.filter(id -> catalog.get(id).inode().equals(file.inode()))
                        .orElse(FilePosition.PREFIX + UUID.randomUUID()),
                OpenFile.atStart(file, record));
    }

    private void closeTail(String inode) {
        Tail tail = tails.remove(inode);
        try {
            if (tail != null) {
                tail.file().close();
            }
        } catch (IOException e) {
            LOG.warn("cannot close a file that was being read: {}", MillraceException.explain(e));
        }
    }
}
