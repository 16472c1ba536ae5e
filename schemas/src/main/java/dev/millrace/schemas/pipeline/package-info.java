/**
 * The pipeline file, as checked records.
 * Every fault in it is reported with its line.
 */
@NullMarked
package dev.millrace.schemas.pipeline;

import org.jspecify.annotations.NullMarked;
