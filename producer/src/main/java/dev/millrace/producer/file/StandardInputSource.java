package dev.millrace.producer.file;

import dev.millrace.formats.Frame;
import dev.millrace.formats.Framer;
import dev.millrace.producer.publish.SourceBatcher;
import dev.millrace.producer.publish.TransactionalPublisher;
import dev.millrace.producer.source.Listener;
import dev.millrace.runtime.DaemonThreads;
import dev.millrace.runtime.ServiceContext;
import dev.millrace.runtime.StopSignal;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.pipeline.RecordSpec;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Standard input. It has no position: whatever is piped in is new. */
public final class StandardInputSource implements Listener {
    private final CompletableFuture<Boolean> published;

    StandardInputSource(ServiceContext context, StandardInputSpec spec, TransactionalPublisher publisher) {
        published = new DaemonThreads("stdin")
                .start(() -> publish(spec, context.pipeline().record(), context.warnings(), publisher, context.stop()));
    }

    @Override
    public boolean hasEnded() {
        return published.isDone() && DaemonThreads.resultOf(published);
    }

    /** A read of standard input cannot be interrupted, so its thread is left to end with the process. */
    @Override
    public void close() {}

    /** Returns true once the input has been closed and all of it is committed. */
    private static boolean publish(
            StandardInputSpec spec,
            RecordSpec record,
            Warnings warnings,
            TransactionalPublisher publisher,
            StopSignal stop) {
        SourceBatcher batcher = new SourceBatcher(publisher, stop, Map::of);
        InputStream in = new FilterInputStream(System.in) {
            /** Records that trickle in must not wait for a batch to fill. */
            @Override
            public int read(byte[] into, int offset, int length) throws IOException {
                if (available() == 0 && !batcher.isEmpty()) {
                    batcher.flush();
                }
                return super.read(into, offset, length);
            }
        };
        try {
            Framer framer = spec.dialect().framer(in, "stdin", record.fields(), record.maxSize(), warnings);
            for (Frame frame = framer.next(); frame != null; frame = framer.next()) {
                batcher.add(frame);
            }
        } catch (IOException e) {
            throw MillraceException.cannot("read standard input", e);
        } finally {
            batcher.flush();
        }
        publisher.awaitEmpty(stop);
        return true;
    }
}
