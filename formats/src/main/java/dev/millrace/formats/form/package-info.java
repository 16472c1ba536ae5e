/** Query parameters and posted forms, as in {@code id=7&lat=52.3}. */
@NullMarked
package dev.millrace.formats.form;

import org.jspecify.annotations.NullMarked;
