package dev.millrace.producer.file;

/** What to do with a copy, or an edited version, of a file that has been read. */
public enum RepeatPolicy {
    READ,
    STOP
}
