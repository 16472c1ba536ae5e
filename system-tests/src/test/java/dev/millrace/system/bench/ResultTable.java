package dev.millrace.system.bench;

import com.google.common.math.Quantiles;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.ToDoubleFunction;

/** The medians and ratios, as a Markdown table. */
final class ResultTable {
    private final StringBuilder table = new StringBuilder("""
            | Scenario | Implementation | Median | Range | To first row | Peak memory | Millrace's ratio |
            | --- | --- | --- | --- | --- | --- | --- |
            """);

    /** Returns Millrace's ratio to its peer, or in scenario D to the floor. */
    OptionalDouble add(Scenario scenario, Map<Implementation, List<Result>> results) {
        double ours = median(results.get(Implementation.MILLRACE), Result::figure);
        OptionalDouble ratio = OptionalDouble.empty();
        for (Map.Entry<Implementation, List<Result>> entry : results.entrySet()) {
            List<Result> runs = entry.getValue();
            double figure = median(runs, Result::figure);
            if (scenario == Scenario.D || entry.getKey() != Implementation.MILLRACE) {
                ratio = OptionalDouble.of(ours / (scenario == Scenario.D ? LatencyWorkload.FLOOR_MILLIS : figure));
            }
            DoubleSummaryStatistics range =
                    runs.stream().mapToDouble(Result::figure).summaryStatistics();
            table.append(String.format(
                    Locale.ROOT,
                    "| %s | %s | %,.0f %s | %,.0f to %,.0f | %.1f s | %,.0f MB | %s |%n",
                    scenario,
                    entry.getKey().title,
                    figure,
                    scenario.unit(),
                    range.getMin(),
                    range.getMax(),
                    median(runs, Result::startUp),
                    median(runs, Result::peakMegabytes),
                    ratio.isPresent() ? String.format(Locale.ROOT, "%,.2f", ratio.getAsDouble()) : ""));
        }
        return ratio;
    }

    private static double median(List<Result> runs, ToDoubleFunction<Result> measure) {
        return Quantiles.median().compute(runs.stream().mapToDouble(measure).toArray());
    }

    @Override
    public String toString() {
        return table.toString();
    }
}
