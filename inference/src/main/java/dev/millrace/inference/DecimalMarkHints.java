package dev.millrace.inference;

import static java.util.stream.Collectors.toSet;

import dev.millrace.schemas.field.Field.DecimalMark;
import java.util.Collection;
import java.util.Set;

/**
 * What a file as a whole suggests for a column whose own values fit either decimal mark.
 *
 * @param proven the marks that its other columns are known to have
 * @param semicolons whether it has the delimiter that spreadsheets use where the comma is the decimal mark
 */
record DecimalMarkHints(Set<DecimalMark> proven, boolean semicolons) {
    static DecimalMarkHints of(Collection<ColumnEvidence> columns, boolean semicolons) {
        return new DecimalMarkHints(
                columns.stream().flatMap(column -> column.provenMark().stream()).collect(toSet()), semicolons);
    }

    boolean commaIsPlausible() {
        return semicolons || proven.contains(DecimalMark.COMMA);
    }
}
