/**
 * The {@code millrace} command: its arguments, its output and its exit status.
 * Each subcommand is one class, which wires the services together and does little else.
 */
@NullMarked
package dev.millrace.cli;

import org.jspecify.annotations.NullMarked;
