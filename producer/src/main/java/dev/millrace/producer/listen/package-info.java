/**
 * Sources that clients connect to: HTTP requests, and TCP connections that send a record a line.
 * Nothing is acknowledged before Kafka has committed it, and clients are held back when Kafka is behind.
 */
@NullMarked
package dev.millrace.producer.listen;

import org.jspecify.annotations.NullMarked;
