package dev.millrace.cli.infer;

import dev.millrace.schemas.MillraceException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Infers a pipeline file from a sample, tries it on the sample, and loosens it until it fits or nothing would help. */
public final class Draft {
    private static final int MAX_TRIES = 8;

    private final Sample sample;
    private final SourceDraft source;
    private final Survey survey;
    private final Map<String, Typing> loosened = new HashMap<>();
    private boolean largeRecords;

    private Draft(Sample sample, SourceDraft source) {
        this.sample = sample;
        this.source = source;
        this.survey = source.survey();
    }

    /** The text of the pipeline file. */
    public static String of(Path file) throws IOException {
        if (Files.exists(file) && !Files.isRegularFile(file)) {
            throw new MillraceException(file + " is not a regular file, and a sample is read more than once");
        }
        Sample sample = new Sample(file);
        return new Draft(sample, SourceDraft.of(sample)).write();
    }

    private String write() throws IOException {
        Sample.Extent surveyed = sample.read(source.dialect(), survey.headings(), Sample.MAX_RECORDS, frame -> {
            if (frame.problem() == null) {
                survey.see(frame.record());
            }
        });
        if (surveyed.records() == 0) {
            throw sample.hasNoRecords();
        }
        if (survey.fields().isEmpty()) {
            throw new MillraceException(sample.file() + " has no fields to infer: " + survey.needs());
        }
        DraftText text = text();
        for (int tries = 1; ; tries++) {
            DraftCheck check = DraftCheck.of(text.withHeading(List.of()), sample);
            DraftText looser = tries < MAX_TRIES ? loosen(text, check) : text;
            if (looser.equals(text)) {
                return text.withHeading(heading(surveyed, check));
            }
            text = looser;
        }
    }

    private DraftText text() {
        List<DraftField> fields = survey.fields().stream()
                .map(field ->
                        new DraftField(field.name(), field.from(), loosened.getOrDefault(field.from(), field.typing())))
                .toList();
        return new DraftText(sample.file(), source, fields, largeRecords);
    }

    /** A record from beyond the survey may only call for a wider type. Text and JSON are the last resort. */
    private DraftText loosen(DraftText tried, DraftCheck check) {
        largeRecords |= check.hasOversized();
        check.misfits().forEach(survey::see);
        if (text().equals(tried)) {
            loosened.putAll(check.looserTypings());
        }
        return text();
    }

    private List<String> heading(Sample.Extent surveyed, DraftCheck check) {
        String total = (check.extent().whole() ? "" : "more than ")
                + DraftCheck.count(check.extent().records());
        List<String> notes = new ArrayList<>();
        if (surveyed.whole()) {
            notes.add("Inferred from all of the sample's records: " + total + ".");
        } else {
            notes.add("Inferred from only the first %s of the sample's %s records."
                    .formatted(DraftCheck.count(surveyed.records()), total));
            notes.add("A member that first appears after those may be left out.");
        }
        notes.addAll(check.notes());
        notes.addAll(survey.omissions());
        return notes;
    }
}
