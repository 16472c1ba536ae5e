package dev.millrace.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintStream;
import org.slf4j.LoggerFactory;

/** The process's two outputs: results on the one, and everything else on the other. Both are UTF-8 in any locale. */
final class Terminal {
    static final PrintStream OUT =
            new PrintStream(new BufferedOutputStream(new FileOutputStream(FileDescriptor.out)), false, UTF_8);

    private static final PrintStream ERR = new PrintStream(new FileOutputStream(FileDescriptor.err), true, UTF_8);
    private static final String ERASE_LINE = "\r\033[K";

    /** Java cannot tell whether standard error is a terminal, so the launcher says. */
    static final boolean IS_INTERACTIVE = Boolean.getBoolean("millrace.terminal") && !Logging.IS_JSON;

    private static boolean showingProgress;

    private Terminal() {}

    /** Replaces the progress line, if there is a terminal to show it on. */
    static synchronized void progress(String line) {
        if (IS_INTERACTIVE) {
            ERR.print(ERASE_LINE + line);
            showingProgress = !line.isEmpty();
        }
    }

    static synchronized void say(String line) {
        ERR.println(showingProgress ? ERASE_LINE + line : line);
        showingProgress = false;
    }

    /** Advice for a person. Among JSON logs it is one more of them. */
    static void advise(String line) {
        if (Logging.IS_JSON) {
            LoggerFactory.getLogger(Millrace.class).info(line);
        } else {
            say(line);
        }
    }

    static void fail(String message) {
        if (Logging.IS_JSON) {
            LoggerFactory.getLogger(Millrace.class).error(message);
        } else {
            say("millrace: " + message.lines().map(Terminal::harmless).collect(joining("\n")));
        }
    }

    /** Users' text with its control characters spelled out, so that it cannot start a line or move the cursor. */
    static String harmless(String text) {
        return text.chars().noneMatch(Character::isISOControl)
                ? text
                : text.chars()
                        .mapToObj(c -> switch (c) {
                            case '\n' -> "\\n";
                            case '\r' -> "\\r";
                            case '\t' -> "\\t";
                            default -> Character.isISOControl(c) ? "\\u%04x".formatted(c) : Character.toString(c);
                        })
                        .collect(joining());
    }
}
