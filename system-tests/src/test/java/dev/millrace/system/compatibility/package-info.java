/**
 * Holds each build to what the releases promised and stored. See docs/compatibility.md.
 * These tests know the product only by its command, so no change to its classes is a reason to edit them.
 */
package dev.millrace.system.compatibility;
