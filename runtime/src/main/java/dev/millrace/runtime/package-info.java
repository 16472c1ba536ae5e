/**
 * What any service needs in order to run: health, metrics, threads, patience and an orderly stop.
 * The stages share these, and nothing else but the schemas.
 */
@NullMarked
package dev.millrace.runtime;

import org.jspecify.annotations.NullMarked;
