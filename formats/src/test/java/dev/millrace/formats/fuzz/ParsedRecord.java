package dev.millrace.formats.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.formats.Dialect;
import dev.millrace.formats.Format;
import dev.millrace.formats.Frame;
import dev.millrace.formats.Framer;
import dev.millrace.formats.RecordParser;
import dev.millrace.formats.RecordParsers;
import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.record.Layout;
import dev.millrace.schemas.record.RawRecord;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A record of a stream, with its values and its problem, which is null if it has none. */
record ParsedRecord(RawRecord raw, List<Object> values, Problem problem) {
    static final String STREAM = "fuzzed";

    /** It calls each layout's own parser, since {@link RecordParsers} would turn a crash into a reject. */
    static List<ParsedRecord> allIn(byte[] stream, Format format, List<Field> fields, ByteSize maxSize)
            throws IOException {
        Map<Layout, RecordParser> parsers = new HashMap<>();
        List<ParsedRecord> records = new ArrayList<>();
        for (Frame frame : frames(stream, format, fields, maxSize)) {
            RawRecord raw = frame.record();
            Object[] values = new Object[fields.size()];
            RecordParser parser =
                    parsers.computeIfAbsent(raw.origin().layout(), layout -> RecordParsers.parserOf(layout, fields));
            Problem problem = frame.problem() != null ? frame.problem() : parser.parse(raw.bytes(), values);
            records.add(new ParsedRecord(raw, Arrays.asList(values), problem));
        }
        return records;
    }

    static List<Frame> frames(byte[] stream, Format format, List<Field> fields, ByteSize maxSize) throws IOException {
        Framer framer =
                Dialect.ANY.withFormat(format).framer(new ByteArrayInputStream(stream), STREAM, fields, maxSize);
        List<Frame> frames = new ArrayList<>();
        for (Frame frame = framer.next(); frame != null; frame = framer.next()) {
            frames.add(frame);
            assertThat(frames.size()).as("records, which must end").isLessThanOrEqualTo(stream.length);
        }
        return frames;
    }

    /** Such a stream may be broken as a whole, or hold more records than bytes. */
    static boolean isGzip(byte[] stream) {
        return stream.length > 1 && stream[0] == 0x1f && stream[1] == (byte) 0x8b;
    }
}
