/** The {@code tcp} source, whose connections send a record a line. */
@NullMarked
package dev.millrace.producer.tcp;

import org.jspecify.annotations.NullMarked;
