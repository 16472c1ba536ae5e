package dev.millrace.system.bench;

import java.io.IOException;

/** The data and the services of one scenario, which all its runs share. */
interface Workload extends AutoCloseable {
    /** Has an implementation do the work, and fails unless the table is right afterwards. */
    Result run(Implementation implementation, TimedRun run) throws Exception;

    @Override
    void close() throws IOException;
}
