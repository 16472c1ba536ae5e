package dev.millrace.cli;

import static java.util.Objects.requireNonNull;

import dev.millrace.schemas.pipeline.Pipeline;
import java.io.IOException;
import java.io.InputStream;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;

/** The pipeline file's JSON Schema. */
@Command(name = "schema", description = "Prints the pipeline file's JSON Schema, for editors.")
final class SchemaCommand implements Callable<Integer> {
    @Override
    public Integer call() throws IOException {
        try (InputStream schema = requireNonNull(Pipeline.class.getResourceAsStream("pipeline.schema.json"))) {
            schema.transferTo(Terminal.OUT);
        }
        return 0;
    }
}
