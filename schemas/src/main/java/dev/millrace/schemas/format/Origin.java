package dev.millrace.schemas.format;

/**
 * Where raw records came from, and how to read them.
 *
 * @param name a file, or a topic and partition
 */
public record Origin(String name, Layout layout) {}
