package dev.millrace.cli;

import dev.millrace.producer.file.Glob;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.format.Dialect;
import dev.millrace.schemas.format.Format;
import dev.millrace.schemas.format.Frame;
import dev.millrace.schemas.format.Framer;
import dev.millrace.schemas.format.RawRecord;
import dev.millrace.schemas.format.RecordParser;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.pipeline.RecordSpec;
import dev.millrace.schemas.pipeline.SourceSpec;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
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

    @Override
    public void run() {
        Pipeline pipeline = Pipeline.read(file, System.getenv());
        RecordSpec record = pipeline.record();
        boolean piped = input.toString().equals("-");
        try (InputStream in = piped ? System.in : Files.newInputStream(input);
                Listing listing =
                        new Listing(record.fields().stream().map(Field::column).toList(), true)) {
            Framer framer =
                    dialect(pipeline).framer(in, piped ? "stdin" : input.toString(), record.fields(), record.maxSize());
            RecordParser parser = null;
            for (Frame frame = framer.next(); frame != null && listing.isRead(); frame = framer.next()) {
                RawRecord raw = frame.record();
                if (parser == null) {
                    raw.origin()
                            .absentFields(record.fields())
                            .ifPresent(warning -> Terminal.say("warning: " + Terminal.harmless(warning)));
                    parser = raw.origin().layout().parser(record.fields());
                }
                @Nullable Object[] values = new Object[record.fields().size()];
                Problem problem = frame.problem() != null ? frame.problem() : parser.parse(raw.bytes(), values);
                if (problem == null) {
                    listing.add(values);
                } else {
                    Terminal.say(Terminal.harmless(
                            raw.source() + ": rejected (" + problem.reason().code() + "): " + problem.detail()));
                }
            }
        } catch (IOException e) {
            throw MillraceException.cannot("read " + input, e);
        }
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
