package dev.millrace.processor.enrich;

import static java.util.stream.Collectors.joining;

import dev.millrace.api.Key;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.pipeline.LookupSpec;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;

/** What the user is told of one lookup, once for each cause. */
final class LookupWarnings {
    /** Results whose names are their data would otherwise give a warning each. */
    private static final int MAX_SHAPES_TOLD = 5;

    private final LookupSpec spec;
    private final Warnings warnings;
    private final Set<List<String>> shapesTold = new HashSet<>();
    private boolean spellingTold;

    LookupWarnings(LookupSpec spec, Warnings warnings) {
        this.spec = spec;
        this.warnings = warnings;
    }

    /** Looks through a reply that has a miss for signs that the lookup is set up wrongly. One thread may call it. */
    void review(List<Key> asked, Map<Key, LookupAnswer> answers) {
        int answered = 0;
        for (Key key : asked) {
            LookupAnswer answer = answers.get(key);
            answered += answer == null ? 0 : 1;
            if (answer instanceof LookupAnswer.Unrecognized result) {
                unrecognized(result);
            }
        }
        if (!spellingTold && answered < asked.size() && answered < answers.size()) {
            spellingTold = true;
            tell("spelling", () -> describeStranger(asked, answers));
        }
    }

    private void unrecognized(LookupAnswer.Unrecognized result) {
        if (shapesTold.size() < MAX_SHAPES_TOLD && shapesTold.add(result.members())) {
            tell(
                    "shape " + result.members(),
                    () -> "got a result that is no find: " + result.detail() + ". If it is no error, set "
                            + (spec.service() instanceof LookupSpec.Http ? "\"items\" or " : "")
                            + "each field's \"from\"");
        }
    }

    /** Shows a key that came back unasked, beside the unanswered one that it resembles or else the first. */
    private static String describeStranger(List<Key> asked, Map<Key, LookupAnswer> answers) {
        List<Key> unanswered =
                asked.stream().filter(key -> !answers.containsKey(key)).toList();
        Set<Key> known = new HashSet<>(asked);
        List<Key> strangers =
                answers.keySet().stream().filter(key -> !known.contains(key)).toList();
        Map<List<String>, Key> byLook = new HashMap<>();
        strangers.forEach(key -> byLook.putIfAbsent(KeySpellings.loose(key), key));
        Key wanted = unanswered.stream()
                .filter(key -> byLook.containsKey(KeySpellings.loose(key)))
                .findFirst()
                .orElse(unanswered.get(0));
        Key given = byLook.getOrDefault(KeySpellings.loose(wanted), strangers.get(0));
        boolean sameText = LookupKeys.texts(wanted).equals(LookupKeys.texts(given));
        return ("asked for the key %s and got a result for %s, so the key counts as missing."
                        + " A result must spell its key as it was sent; see \"match\" and the key's type")
                .formatted(spelling(wanted, sameText), spelling(given, sameText));
    }

    private static String spelling(Key key, boolean withClasses) {
        return LookupKeys.quote(key)
                + (withClasses
                        ? key.values().stream()
                                .map(value -> value.getClass().getSimpleName())
                                .collect(joining(", ", " (", ")"))
                        : "");
    }

    void hasFoundNothing(Key key, LookupAnswer.Miss miss) {
        tell(
                "nothing found",
                () -> "has not found any key so far, such as " + LookupKeys.quote(key)
                        + (miss.detail().isEmpty() ? "" : ": " + miss.detail())
                        + ". If some should be there, check where it looks and how keys are spelled");
    }

    void rejectsBeforeAnyAnswer(String why) {
        tell("no answer", () -> "is rejecting keys, and has not had an answer for any: " + Problem.oneLine(why));
    }

    void takesFailingKeysForBad(Duration waited, String why) {
        tell(
                "bad keys",
                () -> "has waited %d min for keys that fail while others are answered, and takes them for bad keys: %s"
                        .formatted(waited.toMinutes(), why));
    }

    void takesFoundKeysForGone(Duration waited) {
        tell(
                "gone keys",
                () -> "has waited %d min for keys that it found before, and takes them to be gone: \"missing\" applies"
                        .formatted(waited.toMinutes()));
    }

    private void tell(String cause, Supplier<String> warning) {
        String lookup = "the lookup " + spec.name() + " ";
        warnings.once(lookup + cause, () -> lookup + warning.get());
    }
}
