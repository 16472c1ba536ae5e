package dev.millrace.system.bench;

enum Implementation {
    MILLRACE("Millrace", null),
    FLINK("Flink", "FlinkJob"),
    PARALLEL_CONSUMER("Parallel Consumer", "ParallelConsumerJob"),
    BLOCKING_STREAMS("blocking Kafka Streams", "BlockingStreamsJob"),
    PSQL("psql \\copy", null);

    final String title;
    /** Its class in system-tests/peers. */
    final String program;

    Implementation(String title, String program) {
        this.title = title;
        this.program = program;
    }
}
