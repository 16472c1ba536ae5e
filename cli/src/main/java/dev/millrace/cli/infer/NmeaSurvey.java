package dev.millrace.cli.infer;

import dev.millrace.schemas.format.RawRecord;
import dev.millrace.schemas.format.RmcSentence;
import java.util.List;

/** NMEA has the same fields whatever its sentences hold. */
final class NmeaSurvey implements Survey {
    @Override
    public void see(RawRecord record) {}

    @Override
    public List<DraftField> fields() {
        return RmcSentence.COLUMNS.stream()
                .map(column -> new DraftField(column.name(), column.name(), Typing.of(column.type())))
                .toList();
    }

    @Override
    public List<String> omissions() {
        return List.of("Only RMC sentences are records; all others are left out.");
    }
}
