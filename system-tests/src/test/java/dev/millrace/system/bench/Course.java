package dev.millrace.system.bench;

import java.io.IOException;

/** The data and the services of one race, which all its runs share. */
interface Course extends AutoCloseable {
    /** Has a contender do the work, and fails unless the table is right afterwards. */
    Result run(Contender contender, Trial trial) throws Exception;

    @Override
    void close() throws IOException;
}
