package dev.millrace.formats;

import dev.millrace.schemas.Warnings;
import java.util.function.Supplier;

/** Hears of what a framer has had to guess or pass over. */
@FunctionalInterface
public interface InputWarnings {
    /** The {@code cause} is the same for all the records that one warning covers. */
    void tell(String cause, Supplier<String> warning);

    /** Gives one warning for each cause in an input: a file, say, or all the requests to one source. */
    static InputWarnings oncePer(String input, Warnings warnings) {
        return (cause, warning) -> warnings.once(input + ": " + cause, warning);
    }
}
