package dev.millrace.schemas.pipeline;

import dev.millrace.schemas.Problem;
import java.util.Collection;
import java.util.Comparator;
import java.util.function.ToIntFunction;
import org.apache.commons.text.similarity.LevenshteinDistance;

/** Words the complaint about a name that is not known. */
final class NameSuggestion {
    private NameSuggestion() {}

    static String unknown(String noun, String name, Collection<String> known) {
        String complaint = "unknown " + noun + " " + Problem.quote(name);
        ToIntFunction<String> distance =
                other -> LevenshteinDistance.getDefaultInstance().apply(name, other);
        return known.stream()
                .min(Comparator.comparingInt(distance))
                .map(nearest -> distance.applyAsInt(nearest) <= Math.max(2, name.length() / 3)
                        ? "%s; did you mean \"%s\"?".formatted(complaint, nearest)
                        : "%s; the nearest is \"%s\", of: %s".formatted(complaint, nearest, String.join(", ", known)))
                .orElse(complaint);
    }
}
