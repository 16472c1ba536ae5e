package dev.millrace.producer.tcp;

import dev.millrace.formats.LineReader;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;

/** Cuts a connection's bytes into lines, and keeps no more of one than the limit. Blank lines are only counted. */
final class LineSplitter {
    /** Takes a line, or the start of one that was longer than the limit. */
    @FunctionalInterface
    interface Receiver {
        void accept(byte[] line, long length, long number);
    }

    private final int limit;
    private final Receiver receiver;
    private ByteArrayOutputStream partial = new ByteArrayOutputStream(0);
    private long length;
    private long number = 1;
    private boolean afterReturn;
    private boolean droppedText;

    LineSplitter(int limit, Receiver receiver) {
        this.limit = limit;
        this.receiver = receiver;
    }

    void accept(byte[] bytes) {
        int start = 0;
        for (int i = 0; i < bytes.length; i++) {
            if (bytes[i] == '\r' || bytes[i] == '\n') {
                keep(bytes, start, i);
                start = i + 1;
                if (bytes[i] == '\r' || !afterReturn) {
                    endLine();
                }
            }
            afterReturn = bytes[i] == '\r';
        }
        keep(bytes, start, bytes.length);
    }

    private void keep(byte[] bytes, int from, int to) {
        int kept = Math.min(to - from, limit - partial.size());
        partial.write(bytes, from, kept);
        if (from + kept < to && !droppedText) {
            droppedText = !LineReader.isBlank(Arrays.copyOfRange(bytes, from + kept, to));
        }
        length += to - from;
    }

    /** Gives the receiver whatever has come since the last line end. */
    void endLine() {
        byte[] line = partial.toByteArray();
        long fullLength = length;
        boolean blank = !droppedText && LineReader.isBlank(line);
        partial = new ByteArrayOutputStream(0);
        length = 0;
        droppedText = false;
        long lineNumber = number++;
        if (!blank) {
            receiver.accept(line, fullLength, lineNumber);
        }
    }
}
