package dev.millrace.schemas.pipeline;

import dev.millrace.schemas.Problem;
import dev.millrace.schemas.format.Dialect;
import dev.millrace.schemas.format.Format;
import dev.millrace.schemas.format.Quote;
import java.nio.charset.Charset;
import java.util.List;
import java.util.regex.Pattern;

/** Reads the settings by which a source describes its input. */
final class DialectReader {
    static final List<String> KEYS = List.of("format", "items", "delimiter", "quote", "header", "encoding");

    private DialectReader() {}

    static Dialect read(Section source) {
        Format format = source.orNull("format", setting -> setting.choice(Format.class));
        if (format != null && format != Format.CSV) {
            source.forbid("applies only to csv", "delimiter", "quote", "header");
        }
        if (format != null && format != Format.JSON) {
            source.forbid("applies only to json", "items");
        }
        List<String> header = source.get("header", Setting::items, List.<Setting>of()).stream()
                .map(Setting::text)
                .toList();
        Character delimiter = source.orNull(
                "delimiter",
                setting -> setting.matching(Pattern.compile("tab|[\\t!#-/:-@\\[-`{-~]"), "one punctuation mark, or tab")
                        .replace("tab", "\t")
                        .charAt(0));
        Quote quote = source.get("quote", setting -> setting.choice(Quote.class), Quote.DOUBLE);
        return new Dialect(
                delimiter != null || quote == Quote.NONE || !header.isEmpty() ? Format.CSV : format,
                source.get("items", Setting::text, ""),
                delimiter,
                header,
                source.orNull("encoding", DialectReader::charset),
                quote);
    }

    private static Charset charset(Setting setting) {
        try {
            return Charset.forName(setting.text());
        } catch (IllegalArgumentException e) {
            throw setting.error(
                    Problem.quote(setting.text()) + " is not an encoding such as windows-1251 or Shift_JIS");
        }
    }
}
