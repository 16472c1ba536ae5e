package dev.millrace.processor.sequence;

import dev.millrace.schemas.topic.WireReader;
import dev.millrace.schemas.topic.WireWriter;
import java.util.Arrays;

/** Disjoint ranges of numbers in rising order, each with an ID. They share one array, as a key may have thousands. */
final class NumberRanges {
    private static final int WIDTH = 3;
    private static final long[] NONE = {};

    private long[] cells = NONE;
    private int size;
    private boolean changed = true;

    int size() {
        return size;
    }

    long first(int index) {
        return cells[index * WIDTH];
    }

    long last(int index) {
        return cells[index * WIDTH + 1];
    }

    long id(int index) {
        return cells[index * WIDTH + 2];
    }

    int weight() {
        return cells.length * Long.BYTES;
    }

    /** The first range that reaches this number or lies beyond it, or {@link #size} if there is none. */
    int reaching(long number) {
        int low = 0;
        int high = size;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (last(middle) < number) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    /** The range that holds this number, or -1. */
    int holding(long number) {
        int index = reaching(number);
        return index < size && first(index) <= number ? index : -1;
    }

    void insert(int index, long first, long last, long id) {
        if (size * WIDTH == cells.length) {
            cells = Arrays.copyOf(cells, (size + size / 2 + 1) * WIDTH);
        }
        System.arraycopy(cells, index * WIDTH, cells, (index + 1) * WIDTH, (size++ - index) * WIDTH);
        cells[index * WIDTH] = first;
        cells[index * WIDTH + 1] = last;
        cells[index * WIDTH + 2] = id;
        changed = true;
    }

    void remove(int index) {
        System.arraycopy(cells, (index + 1) * WIDTH, cells, index * WIDTH, (--size - index) * WIDTH);
        changed = true;
    }

    /** Writes the ranges, or only a note that they are as they were last written. */
    void write(WireWriter out, boolean always) {
        out.writeLong(always || changed ? size : -1);
        for (int i = 0; (always || changed) && i < size; i++) {
            out.writeLong(first(i));
            out.writeLong(last(i) - first(i));
            out.writeLong(id(i));
        }
        changed = false;
    }

    void read(WireReader in) {
        int count = in.readInt();
        if (count >= 0) {
            size = 0;
        }
        for (int i = 0; i < count; i++) {
            long first = in.readLong();
            insert(i, first, first + in.readLong(), in.readLong());
        }
        changed = false;
    }
}
