/** What a kind of source implements, starting at {@link SourceConnector}, and what several kinds share. */
@NullMarked
package dev.millrace.producer.source;

import org.jspecify.annotations.NullMarked;
