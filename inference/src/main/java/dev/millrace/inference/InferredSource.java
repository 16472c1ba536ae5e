package dev.millrace.inference;

import dev.millrace.formats.Dialect;
import dev.millrace.formats.Format;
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
 * @param collector for the records that come of it
 */
record InferredSource(Dialect dialect, List<String> notes, FieldCollector collector) {
    private static final Pattern STARTS_AS_JSON = Pattern.compile("[\\s\\[\\u001E]*+\\{\\s*+[\"}]");

    static InferredSource of(Sample sample) throws IOException {
        String start = sample.start();
        Format sniffed = Format.ofStart(start);
        Format implied = Format.ofFile(sample.file()).orElse(sniffed);
        Format format = STARTS_AS_JSON.matcher(start).lookingAt()
                ? Format.JSON
                : Format.ofFile(sample.file()).orElse(sniffed == Format.JSON ? Format.CSV : sniffed);
        if (format == Format.NMEA) {
            return new InferredSource(Dialect.ANY.withFormat(format), List.of(), new NmeaFieldCollector());
        }
        Charset encoding = sample.likelyEncoding().orElse(null);
        InferredSource found =
                format == Format.JSON ? json(sample, encoding) : new CsvLayoutFinder(sample, encoding).find();
        List<String> notes = new ArrayList<>(found.notes());
        if (encoding != null) {
            notes.add(
                    0,
                    "The sample is not UTF-8, and its encoding is a guess; check the text with \"millrace preview\".");
        }
        return new InferredSource(
                found.dialect().withFormat(format == implied ? null : format), notes, found.collector());
    }

    private static InferredSource json(Sample sample, @Nullable Charset encoding) throws IOException {
        Optional<ItemsCandidate> candidate;
        try (Reader text = sample.text(encoding)) {
            candidate = ItemsCandidate.in(text);
        }
        String items = candidate
                .filter(ItemsCandidate::holdsRecords)
                .map(ItemsCandidate::path)
                .orElse("");
        return new InferredSource(
                new Dialect(null, items, null, List.of(), encoding),
                candidate.map(ItemsCandidate::note).stream().toList(),
                new JsonFieldCollector());
    }
}
