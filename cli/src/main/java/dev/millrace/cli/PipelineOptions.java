package dev.millrace.cli;

import static java.util.stream.Collectors.joining;

import dev.millrace.embedded.LeaseMode;
import dev.millrace.runtime.StopSignal;
import dev.millrace.schemas.pipeline.Pipeline;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The arguments that every command on a pipeline takes. */
final class PipelineOptions {
    @Parameters(index = "0", paramLabel = "PIPELINE", description = "The pipeline file.")
    private Path file = Path.of("");

    @Option(
            names = "--data-dir",
            paramLabel = "DIR",
            description = "Holds the embedded servers' data and local state. Default: .millrace/NAME")
    private @Nullable Path dataDir;

    Pipeline read() {
        return Pipeline.read(file, System.getenv());
    }

    Path dataDir(Pipeline pipeline) {
        return dataDir != null ? dataDir : Path.of(".millrace", pipeline.name());
    }

    PipelineServers servers(Pipeline pipeline, LeaseMode mode, StopSignal stop) {
        return new PipelineServers(pipeline, dataDir(pipeline), mode, stop);
    }

    /** Another command on the same pipeline and data, ready to paste into a shell. */
    String command(String name) {
        String launcher = System.getProperty("millrace.launcher", "millrace");
        return Stream.of(launcher, name, file.toString())
                        .map(PipelineOptions::quoted)
                        .collect(joining(" "))
                + (dataDir == null ? "" : " --data-dir " + quoted(dataDir.toString()));
    }

    static String quoted(String word) {
        return word.matches("[\\w./:=@+-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
    }
}
