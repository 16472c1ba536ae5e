package dev.millrace.cli;

import dev.millrace.inference.PipelineInference;
import dev.millrace.schemas.MillraceException;
import java.io.IOException;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** A first pipeline file, from a user's own data. */
@Command(name = "init", description = "Prints a pipeline file that is inferred from a data file.")
final class InitCommand implements Runnable {
    @Parameters(index = "0", paramLabel = "SAMPLE", description = "A CSV, JSON or NMEA file.")
    private Path sample = Path.of("");

    @Override
    public void run() {
        try {
            Terminal.OUT.print(PipelineInference.of(sample));
        } catch (IOException e) {
            throw MillraceException.cannot("read " + sample, e);
        }
    }
}
