package dev.millrace.inference;

import dev.millrace.schemas.MillraceException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Infers a pipeline file from a sample, tries it on the sample, and loosens it until it fits or nothing would help. */
public final class PipelineInference {
    private static final int MAX_TRIES = 8;

    private final Sample sample;
    private final InferredSource source;
    private final FieldCollector collector;
    private final Map<String, InferredType> loosened = new HashMap<>();
    private boolean largeRecords;

    private PipelineInference(Sample sample, InferredSource source) {
        this.sample = sample;
        this.source = source;
        this.collector = source.collector();
    }

    /** The text of the pipeline file. */
    public static String of(Path file) throws IOException {
        if (Files.exists(file) && !Files.isRegularFile(file)) {
            throw new MillraceException(file + " is not a regular file, and a sample is read more than once");
        }
        Sample sample = new Sample(file);
        return new PipelineInference(sample, InferredSource.of(sample)).write();
    }

    private String write() throws IOException {
        Sample.Extent collected = sample.read(source.dialect(), collector.headings(), Sample.MAX_RECORDS, frame -> {
            if (frame.problem() == null) {
                collector.see(frame.record());
            }
        });
        if (collected.records() == 0) {
            throw sample.hasNoRecords();
        }
        if (collector.fields().isEmpty()) {
            throw new MillraceException(sample.file() + " has no fields to infer: " + collector.needs());
        }
        PipelineText text = text();
        for (int tries = 1; ; tries++) {
            PipelineTrial check = PipelineTrial.of(text.withHeading(List.of()), sample);
            PipelineText looser = tries < MAX_TRIES ? loosen(text, check) : text;
            if (looser.equals(text)) {
                return text.withHeading(heading(collected, check));
            }
            text = looser;
        }
    }

    private PipelineText text() {
        List<InferredField> fields = collector.fields().stream()
                .map(field -> new InferredField(
                        field.name(), field.from(), loosened.getOrDefault(field.from(), field.typing())))
                .toList();
        return new PipelineText(sample.file(), source, fields, largeRecords);
    }

    /** A record from beyond the survey may only call for a wider type. Text and JSON are the last resort. */
    private PipelineText loosen(PipelineText tried, PipelineTrial check) {
        largeRecords |= check.hasOversized();
        check.misfits().forEach(collector::see);
        if (text().equals(tried)) {
            loosened.putAll(check.looserTypings());
        }
        return text();
    }

    private List<String> heading(Sample.Extent collected, PipelineTrial check) {
        String total = (check.extent().whole() ? "" : "more than ")
                + PipelineTrial.count(check.extent().records());
        List<String> notes = new ArrayList<>();
        if (collected.whole()) {
            notes.add("Inferred from all of the sample's records: " + total + ".");
        } else {
            notes.add("Inferred from only the first %s of the sample's %s records."
                    .formatted(PipelineTrial.count(collected.records()), total));
            notes.add("A member that first appears after those may be left out.");
        }
        notes.addAll(check.notes());
        notes.addAll(collector.omissions());
        return notes;
    }
}
