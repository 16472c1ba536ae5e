package dev.millrace.producer.file;

import dev.millrace.producer.publish.SourceOutput;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.pipeline.RecordSpec;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The files that are open, each at its position.
 *
 * <p>A file continues a position only if it starts with the very records that the position covers. Any other is new.
 */
final class FileTailer implements AutoCloseable {
    /** How long the writer of a file that has left its pattern may still add to it. */
    static final Duration ROTATION_GRACE = Duration.ofMinutes(1);

    private static final int MAX_OPEN_FILES = 256;
    private static final long RECORDS_PER_TURN = 500_000;

    /** An open file, as it was when it was last found in a directory. */
    private record Tail(String id, OpenFile open, SourceFile file, Instant foundAt) {}

    private final RecordSpec record;
    private final Warnings warnings;
    private final SourceOutput output;
    private final InstantSource clock;
    private final FileCatalog catalog;

    /** By inode, the least lately read first. */
    private final Map<String, Tail> tails = new LinkedHashMap<>();

    FileTailer(RecordSpec record, Warnings warnings, SourceOutput output, FileCatalog catalog, InstantSource clock) {
        this.record = record;
        this.warnings = warnings;
        this.output = output;
        this.catalog = catalog;
        this.clock = clock;
    }

    /**
     * Publishes what is new in a file, and says whether it reached the end.
     *
     * @param taken the IDs of the positions that other files have continued in this round; this file's is added
     * @param mayBeNew whether to read it from its start if it continues no position
     */
    boolean publish(SourceFile file, Set<String> taken, boolean mayBeNew) throws IOException {
        List<String> candidates = catalog.candidatesFor(file).stream()
                .filter(id -> !taken.contains(id))
                .toList();
        tails.computeIfPresent(file.inode(), (inode, tail) -> new Tail(tail.id(), tail.open(), file, clock.instant()));
        for (String id : candidates) {
            if (isUnchanged(file, catalog.get(id))) {
                return taken.add(id);
            }
        }
        Tail tail = tails.containsKey(file.inode()) ? tails.remove(file.inode()) : open(file, candidates, mayBeNew);
        if (tail == null) {
            return true;
        }
        taken.add(tail.id());
        tails.put(file.inode(), tail);
        Optional<FilePosition> replaced = Optional.empty();
        if (tail.open().records() == 0) {
            refuseIfRepeated(file, tail.id());
            tail.open().compareWhileReading(catalog.repeats().compare(file, tail.id()));
            replaced = candidates.stream()
                    .map(catalog::get)
                    .filter(old -> old.name().equals(file.name()) && old.records() > 0)
                    .findFirst();
        }
        boolean finished = publish(tail, file);
        replaced.ifPresent(old -> warnOfReplacement(file, old, tail.open()));
        if (finished && !file.grows()) {
            close(file.inode());
        }
        return finished;
    }

    /** A file that stops in the middle of a line is kept open if there is room, so that the line outlives the file. */
    private boolean isUnchanged(SourceFile file, FilePosition position) {
        boolean canWait = file.grows() && (tails.containsKey(file.inode()) || tails.size() >= MAX_OPEN_FILES);
        return position.name().equals(file.name())
                && (position.finishedAt().equals(file.version())
                        || (canWait && position.finishedAt().equals(file.versionMidLine())));
    }

    private boolean publish(Tail tail, SourceFile file) throws IOException {
        return tail.open()
                .publish(
                        file,
                        file.source().follow() ? RECORDS_PER_TURN : Long.MAX_VALUE,
                        position -> output.writer(() -> {
                            catalog.put(tail.id(), position.get());
                            return Map.of(tail.id(), catalog.get(tail.id()));
                        }));
    }

    private @Nullable Tail open(SourceFile file, List<String> candidates, boolean mayBeNew) throws IOException {
        for (String id : candidates) {
            Optional<OpenFile> open = OpenFile.after(catalog.get(id), file, record, warnings);
            if (open.isPresent()) {
                return new Tail(id, open.get(), file, clock.instant());
            }
        }
        if (!mayBeNew) {
            return null;
        }
        Optional<String> overwritten = candidates.stream()
                .filter(id -> catalog.get(id).name().equals(file.name())
                        && catalog.get(id).inode().equals(file.inode()))
                .findFirst();
        String id = overwritten.orElse(FilePosition.PREFIX + UUID.randomUUID());
        overwritten.ifPresent(catalog.repeats()::release);
        return new Tail(id, OpenFile.atStart(file, record, warnings), file, clock.instant());
    }

    private void refuseIfRepeated(SourceFile file, String id) throws IOException {
        if (file.source().repeated() == RepeatPolicy.STOP) {
            Optional<FilePosition> repeated =
                    OpenFile.findRepeated(file, record, catalog.repeats().compare(file, id));
            if (repeated.isPresent()) {
                throw new MillraceException(
                        file.repeats(repeated.get())
                                + ", so rows would repeat. Nothing of it was published (repeated: stop). Move it away, or set \"repeated: read\".");
            }
        }
    }

    /** A followed file that is rotated by renaming needs no warning, as the old one is read to its end. */
    private void warnOfReplacement(SourceFile file, FilePosition old, OpenFile open) {
        if (!file.source().follow() && open.seemsNew()) {
            warnings.once(
                    "%s no longer starts with the %d records that were published from it, so it is read as a new file. If it still has any of them, those rows will repeat."
                            .formatted(file.name(), old.records()));
        } else if (file.source().follow() && old.inode().equals(file.inode())) {
            warnings.once(
                    "truncated " + file.name(),
                    () ->
                            "%s was truncated or overwritten after %d records, and is read again from its start. Whatever was written to it just before that may be lost: rotate it by renaming."
                                    .formatted(file.name(), old.records()));
        }
    }

    /**
     * Reads on in the open files that no directory has any more, as they have been deleted or moved elsewhere, and closes
     * each when its grace is over. Says whether it reached the end of all.
     */
    boolean drainAllBut(Set<String> foundInodes) {
        boolean finished = true;
        for (Tail tail : List.copyOf(tails.values())) {
            if (!foundInodes.contains(tail.file().inode())) {
                finished &= drain(tail);
            }
        }
        return finished;
    }

    private boolean drain(Tail tail) {
        SourceFile file = tail.file();
        if (!catalog.isAt(tail.id(), file)) {
            close(file.inode()); // A new version of the file has taken over its position.
            return true;
        }
        boolean last = clock.instant().isAfter(tail.foundAt().plus(ROTATION_GRACE));
        SourceFile named = catalog.holdsName(tail.id(), file.name()) ? file : file.displaced();
        try {
            if (tail.open().hasMore() && !publish(tail, named)) {
                return false;
            }
            if (last) {
                publishLastLine(tail, named);
                close(file.inode());
            }
        } catch (IOException | MillraceException e) {
            output.checkAlive();
            close(file.inode());
            warnings.once("%s was deleted or moved, and the rest of it cannot be read: %s"
                    .formatted(
                            file.name(), e instanceof IOException io ? MillraceException.explain(io) : e.getMessage()));
        }
        return true;
    }

    private void publishLastLine(Tail tail, SourceFile file) throws IOException {
        long before = tail.open().records();
        boolean unended = tail.open().holdsBackALine();
        tail.open().expectNoMore();
        if (publish(tail, file) && unended && tail.open().records() > before) {
            warnings.once(
                    tail.file().name()
                            + " was deleted or moved while its last line had no line end. That line is published, and may have been cut short.");
        }
    }

    /** Warns of each of a source's files that had been read only in part and has gone, and stores that it has. */
    void reportLost(FileSpec source, Set<String> foundInodes, Set<String> taken) {
        catalog.unfinished(source).forEach((id, position) -> {
            if (!taken.contains(id) && !foundInodes.contains(position.inode())) {
                String when = position.stopsMidLine()
                        ? "while its last line had no line end"
                        : "before all of it had been read";
                warnings.once(
                        "%s was deleted, moved or replaced %s; whatever it had after its first %d records is not published"
                                .formatted(position.name(), when, position.records()));
                output.store(id, catalog.abandon(id));
            }
        });
    }

    void closeSurplus() {
        List.copyOf(tails.keySet()).stream()
                .limit(Math.max(0, tails.size() - MAX_OPEN_FILES))
                .forEach(this::close);
    }

    void close(String inode) {
        Tail tail = tails.remove(inode);
        try {
            if (tail != null) {
                tail.open().close();
            }
        } catch (IOException e) {
            warnings.once("cannot close a file that was being read: " + MillraceException.explain(e));
        }
    }

    @Override
    public void close() {
        List.copyOf(tails.keySet()).forEach(this::close);
    }
}
