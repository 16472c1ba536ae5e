/**
 * Works out the ledger from what the database has stored and what is still unread in Kafka.
 * It needs no running service.
 */
@NullMarked
package dev.millrace.ledger;

import org.jspecify.annotations.NullMarked;
