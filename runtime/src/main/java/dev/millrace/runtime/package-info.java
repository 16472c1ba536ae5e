/**
 * What any service needs to run: its surroundings, its health, and a way to be stopped.
 * Nothing here knows what the services do.
 */
@NullMarked
package dev.millrace.runtime;

import org.jspecify.annotations.NullMarked;
