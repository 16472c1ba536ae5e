package dev.millrace.processor.streams;

import org.jspecify.annotations.Nullable;

/**
 * Where an outgoing message goes. It travels as the Streams record's key, so that one sink serves every topic.
 *
 * @param partition null to choose it by the key
 */
record OutputAddress(String topic, @Nullable Integer partition, byte @Nullable [] key) {}
