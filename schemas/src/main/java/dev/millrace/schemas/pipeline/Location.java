package dev.millrace.schemas.pipeline;

import java.nio.file.Path;

/** A line of the pipeline file. */
public record Location(Path file, int line) {

    public PipelineException error(String message) {
        return new PipelineException(this + ": " + message);
    }

    /** A path as the pipeline file means it: relative to the file. */
    public Path resolve(String path) {
        return file.resolveSibling(path).normalize();
    }

    @Override
    public String toString() {
        return file + ":" + line;
    }
}
