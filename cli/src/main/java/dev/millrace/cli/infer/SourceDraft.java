package dev.millrace.cli.infer;

import dev.millrace.schemas.format.Dialect;
import dev.millrace.schemas.format.Format;
import dev.millrace.schemas.format.Inspection;
import java.io.IOException;
import java.io.Reader;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * How the sample is cut into records.
 *
 * @param dialect only what the source would not tell for itself, or might tell wrongly
 * @param notes what was guessed or left out
 * @param survey for the records that come of it
 */
record SourceDraft(Dialect dialect, List<String> notes, Survey survey) {
    private static final Pattern STARTS_AS_JSON = Pattern.compile("[\\s\\[\\u001E]*+\\{\\s*+[\"}]");

    static SourceDraft of(Sample sample) throws IOException {
        String start = sample.start();
        Format sniffed = Inspection.format(start);
        Format implied = Format.ofFile(sample.file()).orElse(sniffed);
        Format format = STARTS_AS_JSON.matcher(start).lookingAt()
                ? Format.JSON
                : Format.ofFile(sample.file()).orElse(sniffed == Format.JSON ? Format.CSV : sniffed);
        if (format == Format.NMEA) {
            return new SourceDraft(Dialect.ANY.withFormat(format), List.of(), new NmeaSurvey());
        }
        Charset encoding = sample.likelyEncoding().orElse(null);
        SourceDraft found =
                format == Format.JSON ? json(sample, encoding) : new CsvLayoutFinder(sample, encoding).find();
        List<String> notes = new ArrayList<>(found.notes());
        if (encoding != null) {
            notes.add(
                    0,
                    "The sample is not UTF-8, and its encoding is a guess; check the text with \"millrace preview\".");
        }
        return new SourceDraft(found.dialect().withFormat(format == implied ? null : format), notes, found.survey());
    }

    private static SourceDraft json(Sample sample, @Nullable Charset encoding) throws IOException {
        Optional<Wrapper> wrapper;
        try (Reader text = sample.text(encoding)) {
            wrapper = Wrapper.in(text);
        }
        String items = wrapper.filter(Wrapper::holdsRecords).map(Wrapper::path).orElse("");
        return new SourceDraft(
                new Dialect(null, items, null, List.of(), encoding),
                wrapper.map(Wrapper::note).stream().toList(),
                new JsonSurvey());
    }
}
