package dev.millrace.producer.file;

import static java.util.stream.Collectors.toCollection;

import dev.millrace.formats.Frame;
import dev.millrace.formats.RecordParsers;
import dev.millrace.producer.publish.SourceOutput;
import dev.millrace.producer.publish.SourcePositions;
import dev.millrace.producer.publish.TransactionalPublisher;
import dev.millrace.runtime.Health;
import dev.millrace.runtime.Service;
import dev.millrace.runtime.ServiceContext;
import dev.millrace.runtime.StopSignal;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.record.Layout;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Publishes what is new in the pipeline's files: once, or again and again for those that it follows. */
public final class FileSource implements Service, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(FileSource.class);
    private static final Duration FOLLOW_INTERVAL = Duration.ofMillis(200);
    private static final Duration STALLED_AFTER = Duration.ofMinutes(1);

    private final Health health;
    private final Warnings warnings;
    private final StopSignal stop;
    private final SourceOutput output;
    private final InstantSource clock;
    private final FileCatalog catalog;
    private final FileTailer tails;

    /** Files that have been rotated out of their pattern, and until when their writer may still add to them. */
    private final Map<SourceFile, Instant> rotated = new HashMap<>();

    /** The version at which each followed file last could not be read. */
    private final Map<Path, String> failed = new HashMap<>();

    /** The sources that are still read: all in the first round, and then those that are followed. */
    private List<FileSpec> sources;

    private boolean firstRound = true;

    public FileSource(ServiceContext context, TransactionalPublisher publisher, SourcePositions positions) {
        this(
                context.pipeline(),
                context.health(),
                context.warnings(),
                context.stop(),
                SourceOutput.of(publisher, positions, context.stop()),
                InstantSource.system());
    }

    FileSource(
            Pipeline pipeline,
            Health health,
            Warnings warnings,
            StopSignal stop,
            SourceOutput output,
            InstantSource clock) {
        this.sources = sources(pipeline);
        this.health = health;
        this.warnings = warnings;
        this.stop = stop;
        this.output = output;
        this.clock = clock;
        this.catalog = new FileCatalog(output);
        this.tails = new FileTailer(pipeline.record(), warnings, output, catalog, clock);
    }

    private static List<FileSpec> sources(Pipeline pipeline) {
        return pipeline.sources().stream()
                .filter(FileSpec.class::isInstance)
                .map(FileSpec.class::cast)
                .toList();
    }

    /** Fails if a file that is not followed is missing, or lacks a column that is required. */
    public static void check(Pipeline pipeline) {
        Set<Layout> layouts = new HashSet<>();
        for (FileSpec source : sources(pipeline)) {
            for (SourceFile file :
                    Glob.list(source).stream().filter(each -> !source.follow()).toList()) {
                try (InputStream in = Files.newInputStream(file.path())) {
                    Frame first = file.framer(in, pipeline.record(), Warnings.discarding())
                            .next();
                    if (first != null && layouts.add(first.record().origin().layout())) {
                        RecordParsers.absentFields(
                                        first.record().origin(),
                                        pipeline.record().fields())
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
        try (this) {
            for (boolean caughtUp = round(); !sources.isEmpty(); caughtUp = round()) {
                stop.pause(caughtUp ? FOLLOW_INTERVAL : Duration.ZERO);
            }
        } catch (IOException e) {
            throw MillraceException.cannot("list the files", e);
        }
    }

    /** Closes the files that are open, as {@link #run} does when it ends. */
    @Override
    public void close() {
        tails.close();
    }

    /** Reads each file once, and says whether it reached the end of all. */
    boolean round() throws IOException {
        Map<Path, SourceFile> listed = new LinkedHashMap<>();
        sources.forEach(source -> Glob.list(source).forEach(file -> listed.putIfAbsent(file.path(), file)));
        Set<String> inodes = listed.values().stream().map(SourceFile::inode).collect(toCollection(HashSet::new));
        List<SourceFile> files = new ArrayList<>(rotatedAway(inodes));
        Set<SourceFile> unlisted = Set.copyOf(files);
        files.addAll(listed.values());
        // A renamed file takes its position before the new one under its old name can, and its records come first.
        files.sort(Comparator.comparing(file -> !catalog.knowsInodeOf(file)));
        Set<String> taken = new HashSet<>();
        files.forEach(file -> inodes.add(file.inode()));
        boolean caughtUp = tails.drainAllBut(inodes);
        for (SourceFile file : files) {
            caughtUp &= publishOrReport(file, taken, !unlisted.contains(file));
        }
        if (firstRound) {
            sources.forEach(source -> tails.reportLost(source, inodes, taken));
            sources = sources.stream().filter(FileSpec::follow).toList();
            firstRound = false;
        }
        tails.closeSurplus();
        for (Path gone : failed.keySet().stream()
                .filter(path -> !listed.containsKey(path))
                .toList()) {
            failed.remove(gone);
            health.ready("file " + gone);
        }
        return caughtUp;
    }

    private List<SourceFile> rotatedAway(Set<String> listedInodes) throws IOException {
        for (FileSpec source : sources.stream().filter(FileSpec::follow).toList()) {
            catalog.rotatedAway(source, listedInodes)
                    .forEach(file -> rotated.putIfAbsent(file, clock.instant().plus(FileTailer.ROTATION_GRACE)));
        }
        rotated.values().removeIf(clock.instant()::isAfter);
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
        if (file.version().equals(failed.get(file.path()))) {
            return true;
        }
        try {
            boolean finished = tails.publish(file, taken, mayBeNew);
            if (failed.remove(file.path()) != null) {
                health.ready("file " + file.path());
            }
            return finished;
        } catch (IOException | MillraceException e) {
            output.checkAlive();
            tails.close(file.inode());
            boolean passing = e instanceof GrowingFile.NotYet
                    || e instanceof GrowingFile.Rewritten
                    || e instanceof NoSuchFileException;
            MillraceException failure = e instanceof IOException io
                    ? MillraceException.cannot("read " + file.path(), io)
                    : (MillraceException) e;
            if (!file.source().follow()) {
                throw failure;
            }
            if (e instanceof GrowingFile.NotYet) {
                warnIfStalled(file);
            }
            if (!passing) {
                failed.put(file.path(), e instanceof AccessDeniedException ? "" : file.version());
                health.trouble("file " + file.path(), String.valueOf(failure.getMessage()));
            }
            return true;
        }
    }

    /** A followed file is not read until its start shows its format, which one that has stopped growing may never do. */
    private void warnIfStalled(SourceFile file) {
        if (!file.isEmpty()
                && clock.instant().isAfter(file.modified().toInstant().plus(STALLED_AFTER))) {
            warnings.once(file.name()
                    + " has stopped growing, and is not read yet: it is too short to tell its format or its header."
                    + " Check that its columns are the pipeline's fields, or read it without \"follow\".");
        }
    }
}
