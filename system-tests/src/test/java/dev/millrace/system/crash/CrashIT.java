package dev.millrace.system.crash;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CrashIT {
    @Test
    void guaranteesHoldThroughOneFaultOfEachKind(@TempDir Path directory) throws Exception {
        new CrashRun(Long.getLong("seed", System.nanoTime()), 1, Fault.values().length).run(directory);
    }
}
