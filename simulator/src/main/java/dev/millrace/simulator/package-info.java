/**
 * Seeded traffic from an imaginary fleet, with the faults of real devices.
 * The simulator knows what a pipeline must make of its traffic, so it doubles as a test's expected result.
 */
@NullMarked
package dev.millrace.simulator;

import org.jspecify.annotations.NullMarked;
