package dev.millrace.cli;

import dev.millrace.formats.Dialect;
import dev.millrace.formats.Format;
import dev.millrace.formats.Frame;
import dev.millrace.formats.Framer;
import dev.millrace.formats.RecordParsers;
import dev.millrace.producer.file.FileSpec;
import dev.millrace.producer.file.Glob;
import dev.millrace.producer.source.Source;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.pipeline.RecordSpec;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A data file that is named on the command line, or {@code -} for standard input, read as the pipeline would read it. */
record SampleFile(Pipeline pipeline, Path path) {
    private static final int MAX_RECORDS = 1000;

    /** The good rows among its first records, with room for the pipeline's other columns. There is at least one. */
    List<@Nullable Object[]> firstRows(Warnings warnings) {
        RecordSpec record = pipeline.record();
        boolean piped = path.toString().equals("-");
        RecordParsers parsers = new RecordParsers(record.fields(), warnings);
        List<@Nullable Object[]> rows = new ArrayList<>();
        List<String> rejects = new ArrayList<>();
        try (InputStream in = piped ? System.in : Files.newInputStream(path)) {
            Framer framer = dialect()
                    .framer(in, piped ? "stdin" : path.toString(), record.fields(), record.maxSize(), warnings);
            Frame frame;
            while (rows.size() + rejects.size() < MAX_RECORDS && (frame = framer.next()) != null) {
                @Nullable Object[] row = new Object[pipeline.columns().size()];
                Problem problem = frame.problem() != null ? frame.problem() : parsers.parse(frame.record(), row);
                if (problem == null) {
                    rows.add(row);
                } else {
                    rejects.add(frame.record().source() + ": " + problem.detail());
                }
            }
        } catch (IOException e) {
            throw MillraceException.cannot("read " + path, e);
        }
        if (rows.isEmpty()) {
            throw new MillraceException("the sample " + path + " has no record that can be read"
                    + (rejects.isEmpty() ? "" : "; " + rejects.get(0)));
        }
        if (!rejects.isEmpty()) {
            warnings.once("%d of the sample's first %d records would be rejected, such as %s"
                    .formatted(rejects.size(), rows.size() + rejects.size(), rejects.get(0)));
        }
        return rows;
    }

    /** That of the source which names the file; or else of the first source that the file's extension does not contradict. */
    Dialect dialect() {
        Optional<Format> implied = Format.ofFile(path);
        Stream<Source> naming = pipeline.sources(Source.class).stream()
                .filter(source -> source instanceof FileSpec files && Glob.matches(files, path));
        Stream<Source> fitting = pipeline.sources(Source.class).stream().filter(source -> {
            Format format =
                    source.dialect().items().isEmpty() ? source.dialect().format() : Format.JSON;
            return format == null || implied.isEmpty() || implied.get() == format;
        });
        return Stream.concat(naming, fitting)
                .map(Source::dialect)
                .findFirst()
                .orElse(Dialect.ANY)
                .orFormat(implied);
    }
}
