/**
 * The pipeline file: its settings as records, and the reader that checks them.
 * Every complaint carries the line that it is about.
 */
@NullMarked
package dev.millrace.schemas.pipeline;

import org.jspecify.annotations.NullMarked;
