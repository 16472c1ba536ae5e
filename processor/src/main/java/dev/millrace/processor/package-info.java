/**
 * The processor as a Kafka Streams application: its settings, its topology, and the hook that checkpoints at commit.
 * Only this package imports Kafka; the work itself is done in {@code flow}.
 */
@NullMarked
package dev.millrace.processor;

import org.jspecify.annotations.NullMarked;
