/** What the benchmark compares Millrace with. Each program takes: brokers, topic, JDBC URL, lookup URL, records. */
@NullMarked
package dev.millrace.peers;

import org.jspecify.annotations.NullMarked;
