package dev.millrace.producer.file;

import dev.millrace.producer.publish.Parcels;
import dev.millrace.schemas.format.Frame;
import dev.millrace.schemas.format.Framer;
import dev.millrace.schemas.pipeline.RecordSpec;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A file that is being read, from just after what a position covers. */
final class OpenFile implements Closeable {
    private final InputStream in;
    private final Framer framer;
    private final FilePosition.Tracker tracker = new FilePosition.Tracker();

    /** A record that was published when only a part of it was there. */
    private @Nullable Frame completed;

    private OpenFile(SourceFile file, RecordSpec record) throws IOException {
        boolean grows = file.source().follow() && !file.name().endsWith(".gz");
        in = grows ? new GrowingFile(file.path()) : Files.newInputStream(file.path());
        try {
            // Between the listing and the opening, the name may have gone to another file.
            if (!SourceFile.at(file.path(), file.source())
                    .map(SourceFile::inode)
                    .equals(Optional.of(file.inode()))) {
                throw new GrowingFile.Rewritten();
            }
            framer = file.framer(in, record);
        } catch (IOException | RuntimeException e) {
            in.close();
            throw e;
        }
    }

    static OpenFile atStart(SourceFile file, RecordSpec record) throws IOException {
        return new OpenFile(file, record);
    }

    /** Opens the file, unless it does not start with the records that the position covers. */
    static Optional<OpenFile> after(FilePosition position, SourceFile file, RecordSpec record) throws IOException {
        OpenFile open = new OpenFile(file, record);
        boolean agrees = false;
        try {
            Frame frame = null;
            for (long passed = 0; passed < position.records() && (frame = open.next()) != null; passed++) {
                open.tracker.pass(frame);
            }
            agrees = open.tracker.agreesWith(position);
            open.completed = frame != null && frame.record().bytes().length > position.lastLength() ? frame : null;
            return agrees ? Optional.of(open) : Optional.empty();
        } finally {
            if (!agrees) {
                open.close();
            }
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
    boolean publish(SourceFile file, long limit, Function<Supplier<FilePosition>, Parcels> parcelsWith)
            throws IOException {
        AtomicBoolean finished = new AtomicBoolean();
        Parcels parcels = parcelsWith.apply(() -> tracker.position(file, finished.get() ? file.stamp() : ""));
        if (completed != null) {
            parcels.add(completed);
            completed = null;
        }
        try {
            for (long count = 0; count < limit && !finished.get(); count++) {
                Frame frame = next();
                if (frame == null) {
                    finished.set(true);
                } else {
                    tracker.pass(frame);
                    parcels.add(frame);
                }
            }
        } finally {
            parcels.flush();
        }
        return finished.get();
    }

    @Override
    public void close() throws IOException {
        in.close();
    }
}
