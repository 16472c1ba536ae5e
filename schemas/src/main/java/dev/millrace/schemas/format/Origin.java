package dev.millrace.schemas.format;

import static java.util.stream.Collectors.joining;

import dev.millrace.schemas.Problem;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.field.Field;
import java.util.List;
import java.util.Optional;

/**
 * Where raw records came from, and how to read them.
 *
 * @param name a file, a peer, a URL, or a topic and partition
 */
public record Origin(String name, Layout layout) {
    /** A warning about the fields that no record from here can have. */
    public Optional<String> absentFields(List<Field> fields) {
        String absent = fields.stream()
                .filter(field -> field.defaultValue() == null)
                .filter(field -> layout instanceof Layout.Csv csv
                        ? csv.columnOf(field) < 0
                        : layout instanceof Layout.Nmea && Column.indexOf(RmcSentence.COLUMNS, field.from()) < 0)
                .map(field -> Problem.quote(field.from()))
                .collect(joining(", "));
        return absent.isEmpty() ? Optional.empty() : Optional.of(name + " has no " + absent + ", which will be null");
    }
}
