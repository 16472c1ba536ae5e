/** The {@code topic} source, which copies somebody else's topic. */
@NullMarked
package dev.millrace.producer.topic;

import org.jspecify.annotations.NullMarked;
