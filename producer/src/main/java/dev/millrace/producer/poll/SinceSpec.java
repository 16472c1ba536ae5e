package dev.millrace.producer.poll;

import org.jspecify.annotations.Nullable;

/**
 * Asks a server only for what is new, by sending the greatest value that has been published.
 *
 * @param from the path to that value in a record
 * @param start what to send until a record has been published; null for nothing
 */
public record SinceSpec(String from, String param, @Nullable String start) {}
