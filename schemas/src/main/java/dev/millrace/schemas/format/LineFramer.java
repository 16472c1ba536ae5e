package dev.millrace.schemas.format;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** Cuts a stream into lines, and lets {@link Lines} find the records in them. */
final class LineFramer implements Framer {
    private final Window window;
    private final Lines lines;
    private final Queue<Frame> found = new ArrayDeque<>();

    LineFramer(Window window, Lines lines) {
        this.window = window;
        this.lines = lines;
    }

    @Override
    public @Nullable Frame next() throws IOException {
        while (found.isEmpty() && window.at(0) != Window.END) {
            if (Window.isLineEnd(window.at(0))) {
                window.skip(1);
                continue;
            }
            Frame line = window.takeLine(lines.origin());
            if (line.problem() != null) {
                return line;
            }
            lines.accept(line.record().bytes(), line.record().line(), found::add);
        }
        return found.poll();
    }
}
