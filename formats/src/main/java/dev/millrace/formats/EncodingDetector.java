package dev.millrace.formats;

import static java.util.Comparator.comparingDouble;

import java.nio.charset.Charset;
import java.text.Normalizer;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Guesses the encoding of text that is not Unicode, as the one in which it looks most like some language. Each byte
 * that is not ASCII scores up to one point. Of equal scores the first wins.
 */
final class EncodingDetector {
    private static final String WESTERN = "windows-1252";
    private static final String CENTRAL = "windows-1250";
    private static final String RUSSIAN = "оеаинтсрвлкмдпуі";

    private static final List<Language> LANGUAGES = List.of(
            new Latin(WESTERN, "äöüß", 1), // German
            new Latin(WESTERN, "àâçèéêëîïôùûüœ", 1), // French
            new Latin(WESTERN, "áéíñóúü", 1), // Spanish
            new Latin(WESTERN, "àáâãçéêíóôõú", 1), // Portuguese
            new Latin(WESTERN, "àèéìòù", 1), // Italian
            new Latin(WESTERN, "åäæéöø", 1), // Scandinavian
            new Latin(WESTERN, "áæðéíóöúýþ", 0.97), // Icelandic, which has the bytes of Turkish and is rarer
            new Latin(WESTERN, "àáâãäåæçèéêëìíîïñòóôõöøùúûüßœ", 0.9), // Names from several countries
            new Latin(CENTRAL, "ąćęłńóśźż", 1), // Polish
            new Latin(CENTRAL, "áäčďéěíĺľňóôřšťúůýž", 1), // Czech and Slovak
            new Latin(CENTRAL, "áéíóöőúüű", 1), // Hungarian
            new Latin(CENTRAL, "čćđšž", 1), // Croatian and Slovene
            new Latin(CENTRAL, "ăâîşţ", 1), // Romanian
            new Latin("ISO-8859-2", "ąćęłńóśźż", 1),
            new Latin("ISO-8859-2", "áäčďéěíĺľňóôřšťúůýž", 1),
            new Latin("windows-1254", "âçğıiöşü", 1), // Turkish
            new Latin("windows-1257", "ąčėęįšūųž", 1), // Lithuanian
            new Latin("windows-1257", "āčēģīķļņšūž", 1), // Latvian
            new Script("windows-1251", RUSSIAN),
            new Script("windows-1253", "αοιετσνηυρπκμλςάίέήό"),
            new Script("windows-1255", "יוהלארתבמשנםע"),
            new Script("windows-1256", "اليمونرتبةعدهسق"),
            new Script("KOI8-R", RUSSIAN),
            new Script("IBM866", RUSSIAN),
            new DoubleByte("windows-31j", 0x81, 0x98, 0x40, 0x82), // Shift_JIS
            new DoubleByte("EUC-KR", 0xB0, 0xC8, 0xA1, 0),
            new DoubleByte("GB18030", 0xB0, 0xD7, 0xA1, 0),
            new DoubleByte("EUC-JP", 0xB0, 0xCF, 0xA1, 0xA4),
            new DoubleByte("Big5", 0xA4, 0xC6, 0x40, 0));

    private EncodingDetector() {}

    static Charset likeliest(byte[] text) {
        record Scored(String encoding, double score) {}
        return LANGUAGES.stream()
                .filter(language -> Charset.isSupported(language.encoding()))
                .map(language -> new Scored(language.encoding(), language.score(text)))
                .max(comparingDouble(Scored::score))
                .map(best -> Charset.forName(best.encoding()))
                .orElseThrow();
    }

    private interface Language {
        String encoding();

        double score(byte[] text);
    }

    /** A language with a byte for each character, which is judged with its neighbours. */
    private interface Alphabet extends Language {
        double scoreLetter(char before, char letter, char after);

        @Override
        default double score(byte[] bytes) {
            String text = " " + new String(bytes, Charset.forName(encoding())) + " ";
            return IntStream.range(1, text.length() - 1)
                    .filter(i -> text.charAt(i) >= 0x80)
                    .mapToDouble(i -> scoreCharacter(text.charAt(i - 1), text.charAt(i), text.charAt(i + 1)))
                    .sum();
        }

        private double scoreCharacter(char before, char c, char after) {
            if ("’‘“”„«»–—…\u00A0°ºªµ¿¡".indexOf(c) >= 0) {
                return before < 0x80 || after < 0x80 ? 0.9 : 0;
            }
            if ("€£¥§©®™±×²³¼½¾·•№".indexOf(c) >= 0) {
                return Character.isLetter(after) ? -1 : Character.isLetter(before) ? 0.5 : 1;
            }
            boolean misplacedCapital = Character.isUpperCase(c) && Character.isLowerCase(before);
            return Character.isLetter(c) && !misplacedCapital ? scoreLetter(before, c, after) : -1;
        }
    }

    /** Its accented letters stand among plain ones, and seldom make three vowels or three consonants in a row. */
    private record Latin(String encoding, String accented, double weight) implements Alphabet {
        @Override
        public double scoreLetter(char before, char letter, char after) {
            boolean amongLetters = Character.isLetter(before) && Character.isLetter(after);
            boolean cluster = amongLetters && isVowel(before) == isVowel(letter) && isVowel(after) == isVowel(letter);
            // Portuguese has its õ only before an e. Anywhere else that byte is the Hungarian ő.
            boolean fits = accented.indexOf(Character.toLowerCase(letter)) >= 0 && (letter != 'õ' || after == 'e');
            return (fits ? weight : 0.3)
                    - (cluster ? 0.25 : 0)
                    - (before >= 0x80 && after >= 0x80 ? 0.6 : 0)
                    - (before >= 0x80 || after >= 0x80 ? 0.05 : 0);
        }

        private static boolean isVowel(char letter) {
            String bare = Normalizer.normalize(String.valueOf(Character.toLowerCase(letter)), Normalizer.Form.NFD);
            return "aeiouyæøœı".indexOf(bare.charAt(0)) >= 0;
        }
    }

    /** Its words have no ASCII letters. */
    private record Script(String encoding, String commonest) implements Alphabet {
        @Override
        public double scoreLetter(char before, char letter, char after) {
            if (isPlainLetter(before) || isPlainLetter(after) || (before < 0x80 && after < 0x80)) {
                return 0;
            }
            return (commonest.indexOf(Character.toLowerCase(letter)) >= 0 ? 1 : 0.6)
                    - (Character.isUpperCase(letter) && Character.isUpperCase(before) ? 0.05 : 0);
        }

        private static boolean isPlainLetter(char c) {
            return c < 0x80 && Character.isLetter(c);
        }
    }

    /**
     * Its everyday characters have their first byte in one range.
     *
     * @param kanaLead the first of the two leading bytes of Japanese kana, or zero
     */
    private record DoubleByte(String encoding, int firstLead, int lastLead, int leastTrail, int kanaLead)
            implements Language {
        @Override
        public double score(byte[] text) {
            double score = 0;
            for (int i = 0; i < text.length; i += text[i] < 0 ? 2 : 1) {
                int lead = text[i] & 0xFF;
                int trail = i + 1 < text.length ? text[i + 1] & 0xFF : 0;
                if (lead >= 0x80) {
                    boolean kana = lead == kanaLead || lead == kanaLead + 1;
                    double weight = kana ? 0.89 : lead >= firstLead && lead <= lastLead ? 0.85 : 0.2;
                    score += trail < leastTrail ? -1 : trail < 0x80 ? weight : 2 * weight;
                }
            }
            return score;
        }
    }
}
