/**
 * Infers a pipeline file from a sample of data.
 * A column gets a type only if the real parser reads every sampled value as that type.
 */
@NullMarked
package dev.millrace.inference;

import org.jspecify.annotations.NullMarked;
