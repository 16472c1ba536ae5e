package dev.millrace.producer.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.formats.Frame;
import dev.millrace.formats.Framer;
import dev.millrace.producer.publish.SourceOutput;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.pipeline.RecordSpec;
import dev.millrace.schemas.record.RawRecord;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A file that is being read, from just after what a position covers. */
final class OpenFile implements Closeable {
    private final InputStream in;
    private final Framer framer;
    private final Warnings warnings;
    private final FilePosition.Builder builder;

    /** A record that was published when only a part of it was there. */
    private @Nullable Frame completed;

    private RepeatIndex.@Nullable Comparison comparison;
    private boolean caughtUp;

    private OpenFile(SourceFile file, RecordSpec record, Warnings warnings) throws IOException {
        this.warnings = warnings;
        builder = new FilePosition.Builder(record.fields());
        in = file.grows() ? new GrowingFile(file.path()) : Files.newInputStream(file.path());
        try {
            // Between the listing and the opening, the name may have gone to another file.
            if (!SourceFile.at(file.path(), file.source())
                    .map(SourceFile::inode)
                    .equals(Optional.of(file.inode()))) {
                throw new GrowingFile.Rewritten();
            }
            framer = file.framer(in, record, warnings);
        } catch (IOException | RuntimeException e) {
            in.close();
            throw e;
        }
    }

    static OpenFile atStart(SourceFile file, RecordSpec record, Warnings warnings) throws IOException {
        return new OpenFile(file, record, warnings);
    }

    /** Opens the file, unless it does not start with the records that the position covers. */
    static Optional<OpenFile> after(FilePosition position, SourceFile file, RecordSpec record, Warnings warnings)
            throws IOException {
        OpenFile open = new OpenFile(file, record, warnings);
        boolean agrees = false;
        try {
            Frame frame = null;
            for (long passed = 0; passed < position.records() && (frame = open.next()) != null; passed++) {
                open.builder.pass(frame);
            }
            agrees = open.builder.agreesWith(position);
            if (agrees && frame != null && frame.record().bytes().length > position.lastLength()) {
                open.completed = frame;
                warnings.once(cutShort(frame.record(), position.lastLength()));
            }
            return agrees ? Optional.of(open) : Optional.empty();
        } finally {
            if (!agrees) {
                open.close();
            }
        }
    }

    private static String cutShort(RawRecord whole, int length) {
        return "%s was cut short when it was published, as %s, and has grown to %s. It is published again; delete the row or the reject that the first made."
                .formatted(
                        whole.source(),
                        Problem.quote(new String(whole.bytes(), 0, length, UTF_8)),
                        Problem.quote(new String(whole.bytes(), UTF_8)));
    }

    /** Reads a file without publishing it, to find one whose records it repeats. */
    static Optional<FilePosition> findRepeated(SourceFile file, RecordSpec record, RepeatIndex.Comparison comparison)
            throws IOException {
        try (OpenFile open = new OpenFile(file, record, Warnings.discarding())) {
            Optional<FilePosition> repeated = Optional.empty();
            for (Frame frame; repeated.isEmpty() && (frame = open.next()) != null; ) {
                open.builder.pass(frame);
                repeated = comparison.after(open.builder);
            }
            return repeated;
        }
    }

    long records() {
        return builder.records();
    }

    /** Has {@link #publish} warn if the file turns out to repeat another. */
    void compareWhileReading(RepeatIndex.Comparison with) {
        comparison = with;
    }

    /** Whether it is being compared, and has not been found to repeat another. */
    boolean seemsNew() {
        return comparison != null;
    }

    /** Whether it has bytes or records that {@link #publish} has not come to. */
    boolean hasMore() throws IOException {
        return !caughtUp || in.available() > 0;
    }

    /** Whether a growing file stops in the middle of a line, which is held back until it has its end. */
    boolean holdsBackALine() {
        return in instanceof GrowingFile growing && growing.stopsMidLine();
    }

    /** Takes a growing file's present end for its last, so that a line with no line end is read too. */
    void expectNoMore() {
        if (in instanceof GrowingFile growing) {
            growing.expectNoMore();
            caughtUp = false;
        }
    }

    private @Nullable Frame next() throws IOException {
        try {
            return framer.next();
        } catch (GrowingFile.NotYet e) {
            return null;
        }
    }

    /**
     * Publishes records with the positions behind them, up to the file's present end or the limit.
     *
     * @return whether it reached the end
     */
    boolean publish(SourceFile file, long limit, Function<Supplier<FilePosition>, SourceOutput.Writer> writerWith)
            throws IOException {
        caughtUp = false;
        SourceOutput.Writer writer = writerWith.apply(() -> builder.position(file, finishedAt(file)));
        if (completed != null) {
            writer.add(completed);
            completed = null;
        }
        try {
            for (long count = 0; count < limit && !caughtUp; count++) {
                Frame frame = next();
                if (frame == null) {
                    caughtUp = true;
                } else {
                    builder.pass(frame);
                    warnIfRepeated(file);
                    writer.add(frame);
                }
            }
        } finally {
            writer.flush();
        }
        return caughtUp;
    }

    private String finishedAt(SourceFile file) {
        return !caughtUp ? "" : holdsBackALine() ? file.versionMidLine() : file.version();
    }

    private void warnIfRepeated(SourceFile file) {
        Optional<FilePosition> repeated = comparison == null ? Optional.empty() : comparison.after(builder);
        if (repeated.isPresent()) {
            comparison = null;
            warnings.once(file.repeats(repeated.get())
                    + ". It is read as a new file, so rows will repeat"
                    + (file.source().repeated() == RepeatPolicy.STOP
                            ? "; they were written to it after its first records had been published."
                            : "; \"repeated: stop\" on the source prevents that."));
        }
    }

    @Override
    public void close() throws IOException {
        in.close();
    }
}
