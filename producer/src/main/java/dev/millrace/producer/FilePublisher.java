package dev.millrace.producer;

import dev.millrace.runtime.StopSignal;
import dev.millrace.runtime.Surroundings;
import dev.millrace.runtime.kafka.Topics;
import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.format.Framer;
import dev.millrace.schemas.pipeline.RecordSpec;
import java.io.IOException;
import java.time.Duration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Publishes what is new in a file. Its position commits in the same transaction as the records before it. */
final class FilePublisher {
    private static final Logger LOG = LoggerFactory.getLogger(FilePublisher.class);
    private static final ByteSize TRANSACTION_SIZE = ByteSize.megabytes(4);

    private final RecordSpec record;
    private final StopSignal stop;
    private final Transactions transactions;
    private final FilePositions positions;
    private final Packer packer;

    FilePublisher(Surroundings surroundings, Topics topics, Transactions transactions, FilePositions positions) {
        this.record = surroundings.pipeline().record();
        this.stop = surroundings.stop();
        this.transactions = transactions;
        this.positions = positions;
        this.packer = new Packer(record, topics, transactions::send);
    }

    void publish(SourceFile file) {
        String stamp = file.stamp();
        FilePosition position = positions.of(file);
        if (position.finishedAt().equals(stamp)) {
            return;
        }
        if (!file.read(record, framer -> publishAfter(position, framer, file, stamp))) {
            LOG.warn(
                    "{} no longer starts with the {} records published from it, so it is read as a new file",
                    file.name(),
                    position.records());
            file.read(record, framer -> publishAfter(FilePosition.START, framer, file, stamp));
        }
    }

    /** Returns false, with nothing published, if the file does not start with what the position covers. */
    private boolean publishAfter(FilePosition position, Framer framer, SourceFile file, String stamp)
            throws IOException {
        FilePosition.Tracker tracker = new FilePosition.Tracker();
        Framer.Frame frame = null;
        for (long passed = 0; passed < position.records(); passed++) {
            frame = framer.next();
            if (frame == null) {
                return false;
            }
            tracker.pass(frame);
        }
        FilePosition found = tracker.position("");
        if (found.checksumBeforeLast() != position.checksumBeforeLast()) {
            return false;
        }
        if (frame != null && found.checksum() != position.checksum()) {
            packer.add(frame);
        }
        long uncommitted = 0;
        for (frame = framer.next(); frame != null; frame = framer.next()) {
            packer.add(frame);
            tracker.pass(frame);
            uncommitted += frame.size();
            if (uncommitted >= TRANSACTION_SIZE.bytes()) {
                commit(file, tracker.position(""));
                uncommitted = 0;
            }
        }
        commit(file, tracker.position(stamp));
        return true;
    }

    private void commit(SourceFile file, FilePosition position) {
        packer.flush();
        transactions.send(positions.update(file, position));
        transactions.commit();
        stop.pause(Duration.ZERO);
    }
}
