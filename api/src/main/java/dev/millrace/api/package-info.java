/**
 * What users implement to add a lookup of their own.
 * This is Millrace's whole public Java API, and it depends on no other library.
 */
@NullMarked
package dev.millrace.api;

import org.jspecify.annotations.NullMarked;
