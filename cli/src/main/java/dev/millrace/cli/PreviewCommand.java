package dev.millrace.cli;

import dev.millrace.processor.expression.Expressions;
import dev.millrace.producer.file.Glob;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.format.Dialect;
import dev.millrace.schemas.format.Format;
import dev.millrace.schemas.format.Frame;
import dev.millrace.schemas.format.Framer;
import dev.millrace.schemas.format.Origin;
import dev.millrace.schemas.format.Parsers;
import dev.millrace.schemas.format.RawRecord;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.pipeline.RecordSpec;
import dev.millrace.schemas.pipeline.SourceSpec;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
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
        Derivation derivation = derive ? new Derivation(pipeline, expressions, warnings) : null;
        RecordSpec record = pipeline.record();
        List<Column> columns = derivation != null
                ? derivation.columns()
                : record.fields().stream().map(Field::column).toList();
        boolean piped = input.toString().equals("-");
        try (InputStream in = piped ? System.in : Files.newInputStream(input);
                Listing listing = new Listing(columns, true)) {
            Framer framer = dialect(pipeline)
                    .framer(in, piped ? "stdin" : input.toString(), record.fields(), record.maxSize(), warnings);
            list(framer, record.fields(), derivation, listing);
        } catch (IOException e) {
            throw MillraceException.cannot("read " + input, e);
        }
    }

    private void list(Framer framer, List<Field> fields, @Nullable Derivation derivation, Listing listing)
            throws IOException {
        Parsers parsers = new Parsers(fields, warnings);
        Origin origin = null;
        long records = 0;
        long skipped = 0;
        for (Frame frame = framer.next(); frame != null && listing.isRead(); frame = framer.next()) {
            RawRecord raw = frame.record();
            records++;
            if (!raw.origin().equals(origin)) {
                origin = raw.origin();
                origin.absentFields(fields).ifPresent(warnings::once);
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

    /** That of the source which names the file; or else of the first source that the file's extension does not contradict. */
    private Dialect dialect(Pipeline pipeline) {
        Optional<Format> implied = Format.ofFile(input);
        Stream<SourceSpec> naming = pipeline.sources().stream()
                .filter(source -> source instanceof SourceSpec.File files && Glob.matches(files, input));
        Stream<SourceSpec> fitting = pipeline.sources().stream().filter(source -> {
            Format format =
                    source.dialect().items().isEmpty() ? source.dialect().format() : Format.JSON;
            return format == null || implied.isEmpty() || implied.get() == format;
        });
        return Stream.concat(naming, fitting)
                .map(SourceSpec::dialect)
                .findFirst()
                .orElse(Dialect.ANY)
                .orFormat(implied);
    }
}
