package dev.millrace.formats;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** Cuts a stream into lines, and lets {@link LineReader} find the records in them. */
public final class LineFramer implements Framer {
    private final InputWindow window;
    private final LineReader lines;
    private final Queue<Frame> found = new ArrayDeque<>();

    public LineFramer(InputWindow window, LineReader lines) {
        this.window = window;
        this.lines = lines;
    }

    @Override
    public @Nullable Frame next() throws IOException {
        while (found.isEmpty() && window.at(0) != InputWindow.END) {
            if (InputWindow.isLineEnd(window.at(0))) {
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
