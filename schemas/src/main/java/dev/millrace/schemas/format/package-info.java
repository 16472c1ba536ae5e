/**
 * Record formats, in two steps: a framer cuts a stream into raw records, and a parser reads fields from one.
 * The producer only frames; the raw bytes stay with a record to its end, so that a reject can keep them.
 */
@NullMarked
package dev.millrace.schemas.format;

import org.jspecify.annotations.NullMarked;
