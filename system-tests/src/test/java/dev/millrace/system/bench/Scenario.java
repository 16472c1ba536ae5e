package dev.millrace.system.bench;

import com.google.common.collect.ImmutableList;
import com.google.errorprone.annotations.Immutable;
import java.io.IOException;

/** A piece of work, and who does it. Millrace comes first, and its ratio is to the next. */
enum Scenario {
    A(scale -> TopicWorkload.inProcess(scale, false), Implementation.FLINK),
    B(scale -> TopicWorkload.overHttp(scale, 0, false), Implementation.PARALLEL_CONSUMER),
    C(scale -> new FileWorkload((long) (5_000_000 * scale)), Implementation.PSQL),
    D(scale -> new LatencyWorkload()),
    A_PRIMARY_KEY(scale -> TopicWorkload.inProcess(scale, true), Implementation.FLINK),
    B_ZIPF(scale -> TopicWorkload.overHttp(scale, 1, true), Implementation.PARALLEL_CONSUMER),
    B_BLOCKING(scale -> TopicWorkload.overHttp(scale, 0, true), Implementation.BLOCKING_STREAMS);

    @Immutable
    interface Opener {
        Workload open(double scale) throws IOException;
    }

    final Opener workload;

    final ImmutableList<Implementation> implementations;

    Scenario(Opener workload, Implementation... peers) {
        this.workload = workload;
        this.implementations = ImmutableList.<Implementation>builder()
                .add(Implementation.MILLRACE)
                .add(peers)
                .build();
    }

    boolean hasTarget() {
        return compareTo(D) <= 0;
    }

    String unit() {
        return this == D ? "ms at p99" : "rows/s";
    }
}
