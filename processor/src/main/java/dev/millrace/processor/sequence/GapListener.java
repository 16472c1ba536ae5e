package dev.millrace.processor.sequence;

/** Hears of one key's gaps. */
interface GapListener {
    /** An ID that no gap has had. It is never zero. */
    long newId();

    /** A gap now has this extent, in the counter's own numbers. With {@code first > last} it is filled. */
    void changed(long id, long first, long last);

    /** A gap was dropped from memory, to keep within {@code max_gaps}. */
    void forgotten();
}
