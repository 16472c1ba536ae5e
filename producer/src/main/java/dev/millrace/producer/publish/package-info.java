/**
 * Gets raw records into Kafka: packed by partition, in transactions, with their sources' positions.
 * Every source hands its records to a {@link dev.millrace.producer.publish.TransactionalPublisher}.
 */
@NullMarked
package dev.millrace.producer.publish;

import org.jspecify.annotations.NullMarked;
