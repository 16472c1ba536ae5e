/** CSV and its relatives, with any delimiter. */
@NullMarked
package dev.millrace.formats.csv;

import org.jspecify.annotations.NullMarked;
