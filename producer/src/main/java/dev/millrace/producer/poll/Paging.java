package dev.millrace.producer.poll;

/** How a poll gets from one page to the next. */
public sealed interface Paging {
    /**
     * Each reply has the next page's URL.
     *
     * @param path to that URL in the body; empty to use the Link header
     */
    record Links(String path) implements Paging {}

    /** Each reply has a value at the path {@code from}, which is sent back as a query parameter. */
    record Cursor(String from, String param) implements Paging {}

    /** A query parameter counts up until a page has no records. */
    record Numbered(String param, int start) implements Paging {}
}
