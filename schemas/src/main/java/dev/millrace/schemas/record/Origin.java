package dev.millrace.schemas.record;

/**
 * Where raw records came from, and how to read them.
 *
 * @param name a file, a peer, a URL, or a topic and partition
 */
public record Origin(String name, Layout layout) {}
