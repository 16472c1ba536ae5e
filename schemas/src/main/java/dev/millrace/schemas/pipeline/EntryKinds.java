package dev.millrace.schemas.pipeline;

import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The kinds that a list's entries may be, each told by a key of its own.
 *
 * @param noun what messages call an entry
 * @param settings gives the other keys that apply to a kind
 */
record EntryKinds<T>(String noun, List<T> kinds, Function<T, String> key, Function<T, List<String>> settings) {
    /** An entry that has only keys which some kind knows. */
    Section section(Setting entry) {
        return entry.section(
                kinds.stream().flatMap(this::keysOf).distinct().sorted().toList());
    }

    /** An entry's kind. Fails if it has another kind's keys. */
    T of(Section entry) {
        List<String> names = kinds.stream().map(key).toList();
        String name = entry.kind(names.toArray(String[]::new));
        T kind = kinds.get(names.indexOf(name));
        entry.forbid(
                "does not apply to a " + name + " " + noun,
                entry.entries().keySet().stream()
                        .filter(other -> keysOf(kind).noneMatch(other::equals))
                        .toArray(String[]::new));
        return kind;
    }

    private Stream<String> keysOf(T kind) {
        return Stream.concat(Stream.of(key.apply(kind)), settings.apply(kind).stream());
    }
}
