/**
 * A real Kafka broker and a real PostgreSQL server that live in a data directory and listen on loopback.
 * One process at a time runs each; others on the same directory find it and use it.
 */
@NullMarked
package dev.millrace.embedded;

import org.jspecify.annotations.NullMarked;
