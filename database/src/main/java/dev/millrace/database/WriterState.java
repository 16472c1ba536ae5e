package dev.millrace.database;

import dev.millrace.schemas.Warnings;

/** What a sink remembers from one connection to the next. */
public record WriterState(Warnings warnings, WriteSize size, RefusalWarnings refusals) {
    /** For use outside a sink. It gives no warnings. */
    public static WriterState silent() {
        return new WriterState(Warnings.discarding());
    }

    public WriterState(Warnings warnings) {
        this(warnings, new WriteSize(System::nanoTime), new RefusalWarnings(warnings));
    }
}
