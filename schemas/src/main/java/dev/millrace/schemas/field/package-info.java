/**
 * The types of a field, and how their values are read from text.
 * A spelling that could mean two things is refused, never guessed.
 */
@NullMarked
package dev.millrace.schemas.field;

import org.jspecify.annotations.NullMarked;
