package dev.millrace.inference;

/** One entry of the inferred pipeline's {@code fields}. */
record InferredField(String name, String from, InferredType typing) {}
