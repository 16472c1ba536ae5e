package dev.millrace.system.bench;

import java.util.Locale;

/** For the benchmarks that Maven runs. They print their figures, and fail only if a table is wrong. */
abstract class TrialFixture {
    @FunctionalInterface
    interface Measurement<T> {
        T in(Trial trial) throws Exception;
    }

    static <T> T measure(Measurement<T> measurement) throws Exception {
        try (Trial trial = new Trial()) {
            return measurement.in(trial);
        }
    }

    static void report(String words, Object... figures) {
        System.out.println("figure: " + String.format(Locale.ROOT, words, figures));
    }
}
