package dev.millrace.producer.poll;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.formats.Dialect;
import dev.millrace.formats.Format;
import dev.millrace.formats.Frame;
import dev.millrace.formats.Framer;
import dev.millrace.formats.InputWarnings;
import dev.millrace.schemas.pipeline.RecordSpec;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/**
 * The records in a reply, which can be read any number of times.
 *
 * @param origin what messages call the page
 */
record PageRecords(PageDownload reply, String origin, Dialect dialect, RecordSpec record, InputWarnings warnings) {
    /** How many records a page has, and a digest of them that leaves out whatever is around them. */
    record Summary(long count, String digest) {}

    void forEach(Consumer<Frame> action) throws IOException {
        if (Files.size(reply.body()) == 0) {
            return;
        }
        try (InputStream in = Files.newInputStream(reply.body())) {
            Framer framer = dialect.orFormat(Format.ofContentType(reply.contentType()))
                    .framer(in, origin, record.fields(), record.maxSize(), warnings);
            for (Frame frame = framer.next(); frame != null; frame = framer.next()) {
                action.accept(frame);
            }
        }
    }

    Summary summarize() throws IOException {
        MessageDigest digest = Digests.sha256();
        AtomicLong count = new AtomicLong();
        forEach(frame -> {
            if (count.getAndIncrement() == 0) {
                digest.update(
                        frame.record().origin().layout().header().toString().getBytes(UTF_8));
            }
            byte[] bytes = frame.record().bytes();
            digest.update(
                    ByteBuffer.allocate(Integer.BYTES).putInt(bytes.length).array());
            digest.update(bytes);
        });
        return new Summary(count.get(), HexFormat.of().formatHex(digest.digest()));
    }
}
