/**
 * The pipeline's filter and derived fields, which are written in CEL.
 * They are checked against the fields' types before anything runs.
 */
@NullMarked
package dev.millrace.processor.expression;

import org.jspecify.annotations.NullMarked;
