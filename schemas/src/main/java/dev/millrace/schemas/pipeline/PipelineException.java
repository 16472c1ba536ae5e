package dev.millrace.schemas.pipeline;

import dev.millrace.schemas.MillraceException;

/** A fault in the pipeline file. */
public final class PipelineException extends MillraceException {
    private static final long serialVersionUID = 1;

    PipelineException(String message) {
        super(message);
    }
}
