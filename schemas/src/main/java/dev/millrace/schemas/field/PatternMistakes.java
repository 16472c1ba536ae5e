package dev.millrace.schemas.field;

import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * Corrects the letters in a {@code format} that Java accepts, but takes for something else than other languages do.
 * Each rule applies only where Java's meaning could not give a right time.
 */
final class PatternMistakes {
    private static final Pattern RUN_OR_LITERAL = Pattern.compile("'[^']*+'?|([A-Za-z])\\1*+");
    private static final String HOURS = "HhKk";

    private final String pattern;
    private final List<MatchResult> runs;
    private final char[] letters;

    private PatternMistakes(String pattern) {
        this.pattern = pattern;
        this.runs = RUN_OR_LITERAL
                .matcher(pattern)
                .results()
                .filter(run -> run.group(1) != null)
                .toList();
        this.letters = new char[runs.size()];
        for (int i = 0; i < letters.length; i++) {
            letters[i] = pattern.charAt(runs.get(i).start());
        }
    }

    /** The pattern that was probably meant, which is the same one if nothing is amiss. */
    static String corrected(String pattern) {
        PatternMistakes mistakes = new PatternMistakes(pattern);
        mistakes.correctMonthsAndMinutes();
        mistakes.correctTheRest();
        return mistakes.text();
    }

    private void correctMonthsAndMinutes() {
        for (int i = 0; i < letters.length; i++) {
            if (letters[i] == 'M' && continues(i, HOURS) && count("MLm") > 1 && length(i) <= 2 && !continuesDate(i)) {
                letters[i] = 'm';
            }
        }
        for (int i = 0; i < letters.length; i++) {
            if (letters[i] == 'm' && count("ML") == 0 && !follows(i, HOURS) && count("dD") > 0) {
                letters[i] = 'M';
            }
        }
    }

    private void correctTheRest() {
        for (int i = 0; i < letters.length; i++) {
            letters[i] = switch (letters[i]) {
                case 'Y' -> count("w") == 0 && count("yu") == 0 ? 'y' : 'Y';
                case 'D' -> count("ML") > 0 && count("d") == 0 && length(i) <= 2 ? 'd' : 'D';
                case 'h' -> count("aABH") == 0 ? 'H' : 'h';
                case 'A' -> count("hK") > 0 && count("aB") == 0 ? 'a' : 'A';
                case 'S' -> follows(i, "m") && count("s") == 0 && length(i) == 2 ? 's' : 'S';
                case 'n' -> continues(i, "s") && length(i) > 1 && length(i) < 9 ? 'S' : 'n';
                default -> letters[i];
            };
        }
    }

    private boolean follows(int run, String kinds) {
        return run > 0 && kinds.indexOf(letters[run - 1]) >= 0;
    }

    /** Whether it follows with no more between them than sets off the parts of a time. */
    private boolean continues(int run, String kinds) {
        return follows(run, kinds)
                && pattern.substring(runs.get(run - 1).end(), runs.get(run).start())
                        .matches("\\[?[:.,-]?");
    }

    /** Whether it is the only month, in a pattern that starts with the time. */
    private boolean continuesDate(int run) {
        return count("ML") == 1 && run + 1 < letters.length && "dyu".indexOf(letters[run + 1]) >= 0;
    }

    private long count(String kinds) {
        return new String(letters).chars().filter(c -> kinds.indexOf(c) >= 0).count();
    }

    private int length(int run) {
        return runs.get(run).end() - runs.get(run).start();
    }

    private String text() {
        StringBuilder text = new StringBuilder(pattern);
        for (int i = 0; i < letters.length; i++) {
            text.replace(
                    runs.get(i).start(),
                    runs.get(i).end(),
                    String.valueOf(letters[i]).repeat(length(i)));
        }
        return text.toString();
    }
}
