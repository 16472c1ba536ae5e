package dev.millrace.processor.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code -Psimulation} runs 100,000 faults, {@code -Dseed=N} starts at another seed, and {@code -Dfaults=50} is one run. */
class SimulationTest {
    private static final List<Simulation.Setup> SETUPS = new ArrayList<>();

    @BeforeAll
    static void compile(@TempDir Path directory) {
        SETUPS.add(Simulation.Setup.of(directory, 1, true, 1));
        SETUPS.add(Simulation.Setup.of(directory, 3, true, 1));
        SETUPS.add(Simulation.Setup.of(directory, 3, true, 8));
        SETUPS.add(Simulation.Setup.of(directory, 2, false, 1));
    }

    @Test
    void guaranteesHoldThroughEveryFault() {
        long first = Long.getLong("seed", 1);
        long runs = Math.max(1, Long.getLong("faults", 2500) / Simulation.FAULTS);
        Map<Fault, Integer> faults = new EnumMap<>(Fault.class);
        long records = 0;
        long stops = 0;
        for (long seed = first; seed < first + runs; seed++) {
            Simulation simulation = new Simulation(seed, SETUPS);
            try {
                new Guarantees(simulation.run()).check();
            } catch (AssertionError | RuntimeException e) {
                throw new AssertionError(
                        "repeat with -Dseed=%d -Dfaults=%d. The loss: %s. The user was told: %s"
                                .formatted(seed, Simulation.FAULTS, simulation.loss, simulation.told),
                        e);
            }
            simulation.injected.forEach(fault -> faults.merge(fault, 1, Integer::sum));
            records += simulation.workload.published.size();
            stops += simulation.lossIsAccepted ? 1 : 0;
        }
        System.out.printf("%d runs, %d records, %d stops for a loss, faults %s%n", runs, records, stops, faults);
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4})
    void seedReplaysExactly(long seed) {
        assertThat(history(seed)).isEqualTo(history(seed)).isNotEqualTo(history(seed + 1));
    }

    private static List<String> history(long seed) {
        return new Simulation(seed, SETUPS)
                .run().sink.batches().stream()
                        .map(batch -> batch.progress() + " "
                                + batch.rows().stream()
                                        .map(row -> row.position() + Arrays.toString(row.values()))
                                        .toList())
                        .toList();
    }
}
