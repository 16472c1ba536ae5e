package dev.millrace.formats;

import java.text.Normalizer;
import java.util.Locale;
import java.util.regex.Pattern;

/** Compares the names in input with those of fields, so that {@code Vehicle ID} is {@code vehicle_id}. */
public final class NameMatching {
    private static final Pattern SEPARATORS = Pattern.compile("[\\s\\h_.\"\\uFEFF\\u200B-]");

    private NameMatching() {}

    /** A name without its case, its separators and its quotes. */
    public static String simplify(String name) {
        String letters = SEPARATORS
                .matcher(Normalizer.normalize(name, Normalizer.Form.NFC).toLowerCase(Locale.ROOT))
                .replaceAll("");
        return letters.isEmpty() ? name : letters;
    }
}
