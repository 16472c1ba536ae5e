package dev.millrace.schemas;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;

/** A failure that the user can mend. Its message names the place and the cause, and is shown with no stack trace. */
public class MillraceException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public MillraceException(String message) {
        super(message);
    }

    public MillraceException(String message, Throwable cause) {
        super(message, cause);
    }

    /** A failed file operation, in words: "cannot read a.csv: permission denied". */
    public static MillraceException cannot(String action, IOException cause) {
        return new MillraceException("cannot " + action + ": " + explain(cause), cause);
    }

    public static String explain(IOException cause) {
        if (cause instanceof NoSuchFileException) {
            return "no such file";
        }
        if (cause instanceof AccessDeniedException) {
            return "permission denied";
        }
        if (cause instanceof CharacterCodingException) {
            return "it is not UTF-8 text";
        }
        return requireNonNullElse(cause.getMessage(), cause.getClass().getSimpleName());
    }

    /** For stored data that a later release wrote. */
    public static MillraceException newerFormat(String what, int found, int known) {
        return new MillraceException(
                "%s has format version %d, and this release reads up to version %d: upgrade Millrace"
                        .formatted(what, found, known));
    }
}
