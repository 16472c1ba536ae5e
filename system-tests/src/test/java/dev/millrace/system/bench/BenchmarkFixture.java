package dev.millrace.system.bench;

import java.util.Locale;

/** For the benchmarks that Maven runs. They print their figures, and fail only if a table is wrong. */
abstract class BenchmarkFixture {
    @FunctionalInterface
    interface Measurement<T> {
        T in(TimedRun run) throws Exception;
    }

    static <T> T measure(Measurement<T> measurement) throws Exception {
        try (TimedRun run = new TimedRun()) {
            return measurement.in(run);
        }
    }

    static void report(String words, Object... figures) {
        System.out.println("figure: " + String.format(Locale.ROOT, words, figures));
    }
}
