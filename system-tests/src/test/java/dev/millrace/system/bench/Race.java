package dev.millrace.system.bench;

import com.google.common.collect.ImmutableList;
import java.util.concurrent.Callable;

/** A piece of work, and who does it. Millrace comes first, and its ratio is to the next. */
enum Race {
    A(() -> TopicCourse.inProcess(false), Contender.FLINK),
    B(() -> TopicCourse.overHttp(0, false), Contender.PARALLEL_CONSUMER),
    C(FileCourse::new, Contender.PSQL),
    D(LatencyCourse::new),
    A_PRIMARY_KEY(() -> TopicCourse.inProcess(true), Contender.FLINK),
    B_ZIPF(() -> TopicCourse.overHttp(1, true), Contender.PARALLEL_CONSUMER),
    B_BLOCKING(() -> TopicCourse.overHttp(0, true), Contender.BLOCKING_STREAMS);

    @SuppressWarnings("ImmutableEnumChecker") // It has no state.
    final Callable<Course> course;

    final ImmutableList<Contender> contenders;

    Race(Callable<Course> course, Contender... peers) {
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
