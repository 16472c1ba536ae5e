package dev.millrace.producer.tcp;

import java.io.ByteArrayOutputStream;

/** Cuts a connection's bytes into lines, and keeps no more of one than the limit. */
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
        partial.write(bytes, from, Math.min(to - from, limit - partial.size()));
        length += to - from;
    }

    /** Gives the receiver whatever has come since the last line end. */
    void endLine() {
        byte[] line = partial.toByteArray();
        long fullLength = length;
        partial = new ByteArrayOutputStream(0);
        length = 0;
        receiver.accept(line, fullLength, number++);
    }
}
