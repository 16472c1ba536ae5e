package dev.millrace.schemas.pipeline;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A mapping in the pipeline file, with its keys checked. */
public record Section(Setting self, Map<String, Setting> entries) {

    public Optional<Setting> find(String key) {
        return Optional.ofNullable(entries.get(key));
    }

    public Setting require(String key) {
        return find(key).orElseThrow(() -> self.error("\"" + key + "\" is required"));
    }

    public <T> T get(String key, Function<Setting, T> reading, T fallback) {
        return find(key).map(reading).orElse(fallback);
    }

    public <T> @Nullable T orNull(String key, Function<Setting, T> reading) {
        return find(key).map(reading).orElse(null);
    }

    /** Which one of several alternatives is set. */
    public String kind(String... kinds) {
        List<String> present = Stream.of(kinds).filter(entries::containsKey).toList();
        if (present.size() != 1) {
            throw self.error("needs exactly one of " + String.join(", ", kinds));
        }
        return present.get(0);
    }

    /** Refuses keys that would have no effect here. */
    public void forbid(String why, String... keys) {
        for (String key : keys) {
            find(key).ifPresent(setting -> {
                throw setting.error(why);
            });
        }
    }
}
