package dev.millrace.runtime;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** An exception's chain of causes, outermost first. */
public record CauseChain(List<Throwable> chain) {

    public static CauseChain of(Throwable failure) {
        return new CauseChain(Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                .limit(20)
                .toList());
    }

    public <T extends Throwable> Optional<T> find(Class<T> type) {
        return chain.stream().filter(type::isInstance).map(type::cast).findFirst();
    }

    public boolean has(Class<? extends Throwable> type) {
        return find(type).isPresent();
    }

    /** The first line of what the innermost one says. */
    public String rootMessage() {
        Throwable root = chain.get(chain.size() - 1);
        return requireNonNullElse(root.getMessage(), "")
                .lines()
                .findFirst()
                .orElse(root.getClass().getSimpleName());
    }
}
