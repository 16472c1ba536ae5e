package dev.millrace.processor.enrich;

import dev.millrace.api.Key;
import dev.millrace.schemas.field.FieldType;
import java.math.BigDecimal;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** Finds keys that could be spellings of one another. That alone never makes them the same key. */
public final class KeySpellings {
    private static final Pattern NUMBER =
            Pattern.compile("[-+]?(\\d{1,100}(\\.\\d{0,100})?|\\.\\d{1,100})([eE][-+]?\\d{1,2})?");

    private KeySpellings() {}

    /** Each part of the key as its number, or else as its letters and digits without case or accents. */
    public static List<String> loose(Key key) {
        List<String> parts = new ArrayList<>(key.values().size());
        for (Object value : key.values()) {
            String text = FieldType.text(value).strip();
            parts.add(NUMBER.matcher(text).matches() ? FieldType.text(new BigDecimal(text)) : lettersAndDigits(text));
        }
        return parts;
    }

    private static String lettersAndDigits(String text) {
        String decomposed = Normalizer.normalize(text, Normalizer.Form.NFKD);
        StringBuilder kept = new StringBuilder(decomposed.length());
        for (int i = 0; i < decomposed.length(); i++) {
            char c = decomposed.charAt(i);
            if (Character.isLetterOrDigit(c) || Character.isSurrogate(c)) {
                kept.append(Character.toLowerCase(c));
            }
        }
        return kept.toString();
    }
}
