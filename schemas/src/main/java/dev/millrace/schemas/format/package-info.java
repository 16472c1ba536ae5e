/**
 * Record formats. A framer cuts a stream into raw records; a parser reads one raw record's fields.
 * They are apart because the producer only frames, and the processor only parses.
 */
@NullMarked
package dev.millrace.schemas.format;

import org.jspecify.annotations.NullMarked;
