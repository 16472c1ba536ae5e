package dev.millrace.inference;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.formats.Format;
import dev.millrace.formats.Frame;
import dev.millrace.formats.Framer;
import dev.millrace.formats.RecordParsers;
import dev.millrace.producer.source.Source;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.field.Json;
import dev.millrace.schemas.pipeline.Pipeline;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * A sample's inferred pipeline, and what that makes of the sample.
 *
 * @param rows as JSON, with apostrophes in place of quotes
 * @param rejected the lines of the records that it refuses
 */
record Inferred(String text, List<Field> fields, List<String> rows, List<Long> rejected) {
    static Inferred from(Path file, String content) {
        return from(file, content.getBytes(UTF_8));
    }

    static Inferred from(Path file, byte[] content) {
        try {
            String text = PipelineInference.of(Files.write(file, content));
            Pipeline pipeline = Pipeline.read(Files.writeString(file.resolveSibling("pipeline.yaml"), text), Map.of());
            Inferred inferred = new Inferred(text, pipeline.record().fields(), new ArrayList<>(), new ArrayList<>());
            try (InputStream in = Files.newInputStream(file)) {
                Framer framer = pipeline.sources(Source.class)
                        .get(0)
                        .dialect()
                        .orFormat(Format.ofFile(file))
                        .framer(in, "sample", inferred.fields, pipeline.record().maxSize());
                RecordParsers parsers = new RecordParsers(inferred.fields);
                for (Frame frame = framer.next(); frame != null; frame = framer.next()) {
                    inferred.add(frame, parsers, pipeline);
                }
            }
            return inferred;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void add(Frame frame, RecordParsers parsers, Pipeline pipeline) {
        Object[] values = new Object[fields.size()];
        Problem problem = frame.problem() != null ? frame.problem() : parsers.parse(frame.record(), values);
        if (problem != null) {
            rejected.add(frame.record().line());
            return;
        }
        String row = Json.write(out -> {
            Json.writeColumns(out.writeStartObject(), pipeline.columns(), values);
            out.writeEndObject();
        });
        rows.add(row.replace('"', '\''));
    }

    Inferred reads(String... expected) {
        assertThat(rejected).as(text).isEmpty();
        assertThat(rows).as(text).containsExactly(expected);
        return this;
    }

    void says(String... parts) {
        assertThat(text).contains(parts);
    }
}
