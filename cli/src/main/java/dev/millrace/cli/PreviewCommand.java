package dev.millrace.cli;

import dev.millrace.formats.Frame;
import dev.millrace.formats.Framer;
import dev.millrace.formats.RecordParsers;
import dev.millrace.processor.expression.Expressions;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.pipeline.RecordSpec;
import dev.millrace.schemas.record.Origin;
import dev.millrace.schemas.record.RawRecord;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Shows how input is read, without running anything. */
@Command(
        name = "preview",
        description =
                "Prints the rows that INPUT parses to, as JSON Lines. Rejects go to standard error. Starts nothing.")
final class PreviewCommand implements Runnable {
    @Parameters(index = "0", paramLabel = "PIPELINE", description = "The pipeline file.")
    private Path file = Path.of("");

    @Parameters(index = "1", paramLabel = "INPUT", description = "A data file, or - for standard input.")
    private Path input = Path.of("");

    @Option(names = "--derive", description = "Also applies the derive and filter that need no lookup.")
    private boolean derive;

    private final Warnings warnings = new Warnings(warning -> Terminal.say("warning: " + Terminal.harmless(warning)));

    @Override
    public void run() {
        Pipeline pipeline = Pipeline.read(file, System.getenv());
        Expressions expressions = Expressions.compile(pipeline, warnings);
        expressions.doubts().forEach(warnings::once);
        DerivedPreview derivation = derive ? new DerivedPreview(pipeline, expressions, warnings) : null;
        RecordSpec record = pipeline.record();
        List<Column> columns = derivation != null
                ? derivation.columns()
                : record.fields().stream().map(Field::column).toList();
        boolean piped = input.toString().equals("-");
        try (InputStream in = piped ? System.in : Files.newInputStream(input);
                RowPrinter listing = new RowPrinter(columns, true)) {
            Framer framer = new SampleFile(pipeline, input)
                    .dialect()
                    .framer(in, piped ? "stdin" : input.toString(), record.fields(), record.maxSize(), warnings);
            list(framer, record.fields(), derivation, listing);
        } catch (IOException e) {
            throw MillraceException.cannot("read " + input, e);
        }
    }

    private void list(Framer framer, List<Field> fields, @Nullable DerivedPreview derivation, RowPrinter listing)
            throws IOException {
        RecordParsers parsers = new RecordParsers(fields, warnings);
        Origin origin = null;
        long records = 0;
        long skipped = 0;
        for (Frame frame = framer.next(); frame != null && listing.isRead(); frame = framer.next()) {
            RawRecord raw = frame.record();
            records++;
            if (!raw.origin().equals(origin)) {
                origin = raw.origin();
                RecordParsers.absentFields(origin, fields).ifPresent(warnings::once);
            }
            @Nullable Object[] values = new Object[fields.size()];
            Problem problem = frame.problem() != null ? frame.problem() : parsers.parse(raw, values);
            if (problem != null) {
                reject(raw, problem);
                continue;
            }
            try {
                @Nullable Object[] row = derivation == null ? values : derivation.apply(values);
                if (row == null) {
                    skipped++;
                } else {
                    listing.add(row);
                }
            } catch (Expressions.Failure e) {
                reject(raw, e.problem());
            }
        }
        if (skipped > 0) {
            Terminal.say("the filter skipped " + skipped + " of " + records);
        }
    }

    private static void reject(RawRecord raw, Problem problem) {
        Terminal.say(Terminal.harmless(
                raw.source() + ": rejected (" + problem.reason().code() + "): " + problem.detail()));
    }
}
