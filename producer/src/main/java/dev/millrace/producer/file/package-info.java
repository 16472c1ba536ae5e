/**
 * Files and standard input as sources.
 * A file is known by its contents, so it may grow, be renamed or be replaced, and each record is published once.
 */
@NullMarked
package dev.millrace.producer.file;

import org.jspecify.annotations.NullMarked;
