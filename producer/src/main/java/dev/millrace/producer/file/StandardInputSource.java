package dev.millrace.producer.file;

import dev.millrace.producer.publish.Funnel;
import dev.millrace.producer.publish.Parcels;
import dev.millrace.runtime.StopSignal;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.format.Frame;
import dev.millrace.schemas.format.Framer;
import dev.millrace.schemas.pipeline.RecordSpec;
import dev.millrace.schemas.pipeline.SourceSpec;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;

/** Standard input. It has no position: whatever is piped in is new. */
public final class StandardInputSource {
    private StandardInputSource() {}

    /** Returns true once the input has been closed and all of it is committed. */
    public static boolean publish(
            SourceSpec.StandardInput spec, RecordSpec record, Warnings warnings, Funnel funnel, StopSignal stop) {
        Parcels parcels = new Parcels(funnel, stop, Map::of);
        InputStream in = new FilterInputStream(System.in) {
            /** Records that trickle in must not wait for a parcel to fill. */
            @Override
            public int read(byte[] into, int offset, int length) throws IOException {
                if (available() == 0 && !parcels.isEmpty()) {
                    parcels.flush();
                }
                return super.read(into, offset, length);
            }
        };
        try {
            Framer framer = spec.dialect().framer(in, "stdin", record.fields(), record.maxSize(), warnings);
            for (Frame frame = framer.next(); frame != null; frame = framer.next()) {
                parcels.add(frame);
            }
        } catch (IOException e) {
            throw MillraceException.cannot("read standard input", e);
        } finally {
            parcels.flush();
        }
        funnel.awaitEmpty(stop);
        return true;
    }
}
