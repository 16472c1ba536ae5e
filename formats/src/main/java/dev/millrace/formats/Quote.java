package dev.millrace.formats;

/** What a double quote means in CSV. */
public enum Quote {
    /** It may enclose a cell, which can then hold delimiters and line ends. */
    DOUBLE,
    /** It is a character like any other. */
    NONE
}
