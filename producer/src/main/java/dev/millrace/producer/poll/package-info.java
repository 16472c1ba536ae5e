/**
 * URLs that are fetched on an interval, page by page.
 * A reply is spooled to disk, so its size costs no memory, and is published only if it has changed.
 */
@NullMarked
package dev.millrace.producer.poll;

import org.jspecify.annotations.NullMarked;
