/**
 * What Millrace stores in Kafka topics, and how it is encoded.
 * Every format here has a version; docs/formats.md describes each.
 */
@NullMarked
package dev.millrace.schemas.topic;

import org.jspecify.annotations.NullMarked;
