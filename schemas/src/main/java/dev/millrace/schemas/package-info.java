/**
 * What the services agree on: the pipeline file, field types, raw records and topic formats.
 * It depends on no other module, and on nothing of Kafka's.
 */
@NullMarked
package dev.millrace.schemas;

import org.jspecify.annotations.NullMarked;
