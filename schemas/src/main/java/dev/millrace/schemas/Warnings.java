package dev.millrace.schemas;

import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Tells the user of each cause once, however many records have it. Any thread may use it. */
public final class Warnings {
    /** Beyond this many, the oldest cause is forgotten and may be told again. */
    private static final int MAX_CAUSES = 10_000;

    private final Consumer<String> out;
    private final Set<String> told = new LinkedHashSet<>();

    public Warnings(Consumer<String> out) {
        this.out = out;
    }

    /** For input that is read a second time, whose first reader has given its warnings. */
    public static Warnings discarding() {
        return new Warnings(warning -> {});
    }

    /** Gives a warning, unless one has been given for this cause. It takes a lock, so keep it off the usual path. */
    public void once(String cause, Supplier<String> warning) {
        if (isNew(cause)) {
            out.accept(warning.get());
        }
    }

    /** The same, for a warning whose words are its cause. */
    public void once(String warning) {
        once(warning, () -> warning);
    }

    private synchronized boolean isNew(String cause) {
        boolean added = told.add(cause);
        if (told.size() > MAX_CAUSES) {
            told.remove(told.iterator().next());
        }
        return added;
    }
}
