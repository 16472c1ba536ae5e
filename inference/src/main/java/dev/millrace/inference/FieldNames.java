package dev.millrace.inference;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;
import java.text.Normalizer;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;

/** Gives out names that SQL needs no quotes for, each once. */
final class FieldNames {
    /** PostgreSQL's limit, less room for a number. */
    private static final int MAX_BYTES = 56;

    /** Every PostgreSQL table has these already. */
    private static final Set<String> SYSTEM_COLUMNS = Set.of("tableoid", "xmin", "cmin", "xmax", "cmax", "ctid");

    private final Set<String> taken = new HashSet<>();

    String nameFor(String heading) {
        String words = snakeCase(heading);
        String base = SYSTEM_COLUMNS.contains(words) ? words + "_value" : words;
        String name = base;
        for (int n = 2; !taken.add(name); n++) {
            name = base + "_" + n;
        }
        return name;
    }

    /** The name of the pipeline and of its table. */
    static String ofFile(Path file) {
        String stem = snakeCase(String.valueOf(file.getFileName())
                .replaceFirst("(\\.[A-Za-z]\\w*)?(\\.gz)?$", "")
                .replaceAll("[^\\p{ASCII}]", ""));
        return stem.matches("n[\\d_]*|user|order|table|group|millrace_.*")
                ? "records" + stem.replaceFirst("^n?(?=.)", "_")
                : stem;
    }

    static String snakeCase(String text) {
        String name = Normalizer.normalize(text, Normalizer.Form.NFC)
                .replaceAll("(\\p{Ll})(\\p{Lu})", "$1_$2")
                .toLowerCase(Locale.ROOT)
                .replaceAll("[^\\p{L}\\p{N}]+", "_")
                .replaceAll("^_|_$", "");
        name = name.isEmpty() || Character.isDigit(name.charAt(0)) ? "n" + name : name;
        name = name.substring(
                0, name.offsetByCodePoints(0, Math.min(MAX_BYTES, name.codePointCount(0, name.length()))));
        while (name.getBytes(UTF_8).length > MAX_BYTES) {
            name = name.substring(0, name.offsetByCodePoints(name.length(), -1));
        }
        return name;
    }
}
