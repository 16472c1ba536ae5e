package dev.millrace.cli.infer;

/** One entry of the draft's {@code fields}. */
record DraftField(String name, String from, Typing typing) {}
