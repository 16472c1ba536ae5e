/**
 * What a running process shows of itself over HTTP: its health, its metrics and the console.
 * Everything here only reads.
 */
@NullMarked
package dev.millrace.console;

import org.jspecify.annotations.NullMarked;
