package dev.millrace.inference;

import dev.millrace.formats.Frame;
import dev.millrace.formats.RecordParsers;
import dev.millrace.producer.source.Source;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Reason;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.field.TimeFormat;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.record.RawRecord;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What comes of reading the sample with an inferred pipeline, through the same code that {@code run} uses. */
final class PipelineTrial {
    static final int MAX_RECORDS = 1_000_000;

    private static final int MAX_TOLD = 5;
    private static final int MAX_MISFITS = 1000;
    private static final int MAX_MISFIT_BYTES = 16 << 20;

    private final List<Field> fields;
    private final RecordParsers parsers;
    private final List<String> warnings = new ArrayList<>();
    private final Warnings once = new Warnings(warnings::add);
    private final List<String> rejects = new ArrayList<>();
    private final List<RawRecord> misfits = new ArrayList<>();
    private Sample.Extent extent = new Sample.Extent(0, true);
    private long rejected;
    private long misfitBytes;
    private boolean hasOversized;

    private PipelineTrial(List<Field> fields) {
        this.fields = fields;
        this.parsers = new RecordParsers(fields, once);
    }

    static PipelineTrial of(String inferred, Sample sample) throws IOException {
        Pipeline pipeline = load(inferred);
        PipelineTrial check = new PipelineTrial(pipeline.record().fields());
        check.extent = sample.read(
                pipeline.sources(Source.class).get(0).dialect(),
                check.fields,
                pipeline.record().maxSize(),
                check.once,
                MAX_RECORDS,
                check::read);
        return check;
    }

    private static Pipeline load(String inferred) {
        try {
            Path file = Files.createTempFile("millrace-init", ".yaml");
            try {
                return Pipeline.read(Files.writeString(file, inferred), Map.of());
            } finally {
                Files.delete(file);
            }
        } catch (IOException e) {
            throw MillraceException.cannot("write a temporary file to try the pipeline", e);
        }
    }

    private void read(Frame frame) {
        RawRecord record = frame.record();
        Problem problem = frame.problem() != null ? frame.problem() : parse(parsers, record, fields.size());
        if (problem == null) {
            return;
        }
        if (++rejected <= MAX_TOLD) {
            rejects.add("  line " + record.line() + ": " + problem.detail());
        }
        hasOversized |= problem.reason() == Reason.TOO_LARGE;
        boolean ofAValue = problem.reason() == Reason.INVALID_VALUE || problem.reason() == Reason.OUT_OF_RANGE;
        if (ofAValue && misfits.size() < MAX_MISFITS && misfitBytes < MAX_MISFIT_BYTES) {
            misfits.add(record);
            misfitBytes += record.bytes().length;
        }
    }

    private static @Nullable Problem parse(RecordParsers parsers, RawRecord record, int width) {
        return parsers.parse(record, new Object[width]);
    }

    Sample.Extent extent() {
        return extent;
    }

    boolean hasOversized() {
        return hasOversized;
    }

    /** The first records that were well formed, and had a value that its field refused. */
    List<RawRecord> misfits() {
        return misfits;
    }

    /** For each field that refused a value which a looser type takes, that type, by the field's {@code from}. */
    Map<String, InferredType> looserTypings() {
        Map<String, InferredType> looser = new HashMap<>();
        for (Field field : fields) {
            RecordParsers alone = new RecordParsers(List.of(field));
            misfits.stream()
                    .filter(record -> parse(alone, record, 1) != null)
                    .findFirst()
                    .flatMap(record -> Stream.of(FieldType.TEXT, FieldType.JSON)
                            .filter(type -> reads(field, type, record))
                            .findFirst()
                            .map(type -> InferredType.of(type)
                                    .noting("Line " + record.line() + " does not fit " + field.type() + ".")))
                    .ifPresent(typing -> looser.put(field.from(), typing));
        }
        return looser;
    }

    private static boolean reads(Field field, FieldType type, RawRecord record) {
        Field retyped = new Field(
                field.name(), type, field.from(), false, null, null, TimeFormat.ANY, Field.DecimalMark.EITHER);
        return parse(new RecordParsers(List.of(retyped)), record, 1) == null;
    }

    /** Comments on how much was tried, and on what did not fit. */
    List<String> notes() {
        List<String> notes = new ArrayList<>();
        String tried = extent.whole() ? "them" : "the first " + count(extent.records());
        notes.add(
                rejected == 0
                        ? "This pipeline reads all of " + tried + "."
                        : "This pipeline rejects " + count(rejected) + " of " + tried + ":");
        notes.addAll(rejects);
        if (rejected > MAX_TOLD) {
            notes.add("  \"millrace preview\" lists the others.");
        }
        warnings.stream().limit(MAX_TOLD).map("Warning: "::concat).forEach(notes::add);
        return notes;
    }

    static String count(long number) {
        return String.format(Locale.ROOT, "%,d", number);
    }
}
