/** The {@code http} source, which serves {@code /ingest}. */
@NullMarked
package dev.millrace.producer.http;

import org.jspecify.annotations.NullMarked;
