package dev.millrace.system.bench;

import dev.millrace.schemas.field.Json;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The command behind {@code system-tests/bench}. */
@Command(
        name = "bench",
        mixinStandardHelpOptions = true,
        description = "Compares Millrace with its peers on this machine.")
public final class Bench implements Callable<Integer> {
    @Option(names = "--json", paramLabel = "FILE", description = "Also writes the ratios of A to D there.")
    private Path json;

    @Option(names = "--only", split = ",", paramLabel = "SCENARIO", description = "Of ${COMPLETION-CANDIDATES}.")
    private List<Scenario> scenarios = List.of(Scenario.values());

    @Option(names = "--rounds", paramLabel = "N", description = "Runs of each implementation; 3 by default.")
    private int rounds = 3;

    @Option(names = "--alone", description = "Leaves out the peers, for profiling. JAVA_OPTS reaches Millrace.")
    private boolean alone;

    @Option(names = "--scale", paramLabel = "X", description = "Multiplies the number of records, except in D.")
    private double scale = 1;

    public static void main(String[] arguments) {
        // The broker's threads would keep the JVM alive after a check has failed.
        Thread.currentThread().setUncaughtExceptionHandler((thread, failure) -> {
            failure.printStackTrace();
            System.exit(1);
        });
        System.exit(new CommandLine(new Bench()).execute(arguments));
    }

    @Override
    public Integer call() throws Exception {
        Map<String, Double> ratios = new TreeMap<>();
        ResultTable scoreboard = new ResultTable();
        for (Scenario scenario : scenarios) {
            Map<Implementation, List<Result>> results = run(scenario);
            OptionalDouble ratio = scoreboard.add(scenario, results);
            if (scenario.hasTarget() && ratio.isPresent()) {
                ratios.put(scenario.name(), Math.round(ratio.getAsDouble() * 1000) / 1000.0);
            }
        }
        System.out.print(scoreboard);
        if (json != null) {
            Files.writeString(json, Json.of(ratios) + "\n");
        }
        return 0;
    }

    private Map<Implementation, List<Result>> run(Scenario scenario) throws Exception {
        Map<Implementation, List<Result>> results = new EnumMap<>(Implementation.class);
        try (Workload workload = scenario.workload.open(scale)) {
            for (int round = 1; round <= rounds; round++) {
                for (Implementation implementation :
                        alone ? List.of(Implementation.MILLRACE) : scenario.implementations) {
                    try (TimedRun run = new TimedRun()) {
                        Result result = workload.run(implementation, run);
                        results.computeIfAbsent(implementation, unused -> new ArrayList<>())
                                .add(result);
                        System.err.printf(
                                Locale.ROOT,
                                "%s, round %d, %s: %,.0f %s%n",
                                scenario,
                                round,
                                implementation.title,
                                result.figure(),
                                scenario.unit());
                    }
                }
            }
        }
        return results;
    }
}
