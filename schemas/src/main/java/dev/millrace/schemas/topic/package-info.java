/**
 * The messages that Millrace puts on its topics.
 * Each format has a version; see docs/formats.md.
 */
@NullMarked
package dev.millrace.schemas.topic;

import org.jspecify.annotations.NullMarked;
