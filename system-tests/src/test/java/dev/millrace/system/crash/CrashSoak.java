package dev.millrace.system.crash;

import java.nio.file.Path;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class CrashSoak {
    static LongStream seeds() {
        return Long.getLong("seed") != null
                ? LongStream.of(Long.getLong("seed"))
                : new Random().longs(Long.getLong("seeds", 5), 0, 1_000_000);
    }

    @ParameterizedTest(name = "seed {0}")
    @MethodSource("seeds")
    @Timeout(value = 60, unit = TimeUnit.MINUTES)
    void guaranteesHoldOnThreeBrokers(long seed, @TempDir Path directory) throws Exception {
        new CrashRun(seed, 3, Integer.getInteger("faults", 40)).run(directory);
    }
}
