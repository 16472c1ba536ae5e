package dev.millrace.inference;

import dev.millrace.formats.nmea.RmcSentence;
import dev.millrace.schemas.record.RawRecord;
import java.util.List;

/** NMEA has the same fields whatever its sentences hold. */
final class NmeaFieldCollector implements FieldCollector {
    @Override
    public void see(RawRecord record) {}

    @Override
    public List<InferredField> fields() {
        return RmcSentence.COLUMNS.stream()
                .map(column -> new InferredField(column.name(), column.name(), InferredType.of(column.type())))
                .toList();
    }

    @Override
    public List<String> omissions() {
        return List.of("Only RMC sentences are records; all others are left out.");
    }
}
