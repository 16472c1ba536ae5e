package dev.millrace.sink;

import dev.millrace.schemas.Warnings;

/** What a sink remembers from one connection to the next. */
public record SinkContext(Warnings warnings, WriteSize size, RefusalWarnings refusals) {
    public SinkContext(Warnings warnings) {
        this(warnings, new WriteSize(System::nanoTime), new RefusalWarnings(warnings));
    }
}
