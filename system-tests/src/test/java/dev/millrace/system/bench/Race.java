package dev.millrace.system.bench;

import com.google.common.collect.ImmutableList;
import com.google.errorprone.annotations.Immutable;
import java.io.IOException;

/** A piece of work, and who does it. Millrace comes first, and its ratio is to the next. */
enum Race {
    A(scale -> TopicCourse.inProcess(scale, false), Contender.FLINK),
    B(scale -> TopicCourse.overHttp(scale, 0, false), Contender.PARALLEL_CONSUMER),
    C(scale -> new FileCourse((long) (5_000_000 * scale)), Contender.PSQL),
    D(scale -> new LatencyCourse()),
    A_PRIMARY_KEY(scale -> TopicCourse.inProcess(scale, true), Contender.FLINK),
    B_ZIPF(scale -> TopicCourse.overHttp(scale, 1, true), Contender.PARALLEL_CONSUMER),
    B_BLOCKING(scale -> TopicCourse.overHttp(scale, 0, true), Contender.BLOCKING_STREAMS);

    @Immutable
    interface Opener {
        Course open(double scale) throws IOException;
    }

    final Opener course;

    final ImmutableList<Contender> contenders;

    Race(Opener course, Contender... peers) {
        this.course = course;
        this.contenders = ImmutableList.<Contender>builder()
                .add(Contender.MILLRACE)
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
