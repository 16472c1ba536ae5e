package dev.millrace.formats;

import dev.millrace.schemas.Problem;
import dev.millrace.schemas.pipeline.Section;
import dev.millrace.schemas.pipeline.Setting;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads the settings by which a source describes its input. */
public final class DialectReader {
    static final List<String> KEYS = List.of("format", "items", "delimiter", "quote", "header", "encoding");

    private DialectReader() {}

    /** A source's own settings, and these. */
    public static List<String> keysAnd(String... own) {
        return Stream.concat(Stream.of(own), KEYS.stream()).toList();
    }

    public static Dialect read(Section source) {
        Format format = source.orNull("format", setting -> setting.choice(Format.class));
        for (Format other : Format.values()) {
            if (format != null) {
                source.forbid(
                        "applies only to " + other.name().toLowerCase(Locale.ROOT),
                        other.implementation().settings().stream()
                                .filter(key ->
                                        !format.implementation().settings().contains(key))
                                .toArray(String[]::new));
            }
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
