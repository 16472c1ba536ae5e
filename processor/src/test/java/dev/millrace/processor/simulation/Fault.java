package dev.millrace.processor.simulation;

import dev.millrace.processor.enrich.CallFailure;
import dev.millrace.processor.flow.MemoryStore;
import java.util.EnumSet;
import java.util.List;
import java.util.OptionalLong;
import java.util.Random;

/** What the simulation does to the pipeline. Nothing may be lost by one that is not a {@link #LOSSES loss}. */
enum Fault {
    CRASH,
    CRASH_AFTER_CHECKPOINT,
    CRASH_AFTER_COMMIT,
    FENCING,
    REVOCATION,
    SINK_CRASH,
    SINK_CRASH_AFTER_COMMIT,
    SLOW_LOOKUPS,
    FAILING_LOOKUPS,
    GROUP_OFFSET_MOVED,
    RETENTION_OF_WHAT_WAS_READ,
    RAW_TRIMMED,
    RAW_CUT,
    ROWS_TRIMMED,
    ROWS_CUT,
    STATE_DELETED,
    STATE_CUT;

    static final List<Fault> HARMLESS = List.copyOf(EnumSet.range(CRASH, RETENTION_OF_WHAT_WAS_READ));
    static final List<Fault> LOSSES = List.copyOf(EnumSet.range(RAW_TRIMMED, STATE_CUT));

    void inject(Simulation simulation) {
        Random random = simulation.random;
        SimulatedPartition partition = simulation.anyPartition();
        SimulatedProcessor processor = simulation.ownerOf(partition);
        switch (this) {
            case CRASH -> simulation.replace(processor);
            case CRASH_AFTER_CHECKPOINT -> {
                processor.checkpoint();
                simulation.replace(processor);
            }
            case CRASH_AFTER_COMMIT -> {
                processor.commit();
                simulation.replace(processor);
            }
            case FENCING -> processor.abort();
            case REVOCATION -> processor.revoke(partition.number);
            case SINK_CRASH -> simulation.sink.restart();
            case SINK_CRASH_AFTER_COMMIT -> {
                simulation.sink.commit();
                simulation.sink.restart();
            }
            case SLOW_LOOKUPS -> simulation.service.slowUntil = simulation.now + random.nextInt(2000);
            case FAILING_LOOKUPS -> {
                simulation.service.downUntil = simulation.now + random.nextInt(random.nextInt(10) == 0 ? 60_000 : 1500);
                simulation.service.failure = simulation.anyOf(
                        List.of(CallFailure.Kind.UNREACHABLE, CallFailure.Kind.BUSY, CallFailure.Kind.UNAVAILABLE));
            }
            case GROUP_OFFSET_MOVED -> {
                simulation.replace(processor);
                // Before the first commit, an offset could only be a sign of lost state.
                partition.groupOffset = random.nextBoolean() || partition.stateOffset() == 0
                        ? OptionalLong.empty()
                        : OptionalLong.of(random.nextLong(partition.raw.end + 1));
            }
            case RETENTION_OF_WHAT_WAS_READ -> {
                // After a cut, an offset that was read once may hold a message that was not.
                if (simulation.loss == null) {
                    partition.raw.trim(partition.stateOffset() - random.nextInt(3));
                    partition.rows.trim(
                            simulation.sink.position(partition.number).offset() - random.nextInt(3));
                }
            }
            case RAW_TRIMMED -> simulation.loseRaw(partition.raw.trim(partition.raw.end - random.nextInt(3)));
            case RAW_CUT -> {
                simulation.replaceAll();
                // A cut that takes only unread messages is for the producer to notice.
                if (partition.stateOffset() > partition.raw.start) {
                    simulation.loseRaw(
                            partition.raw.cut(random.nextLong(partition.raw.start, partition.stateOffset())));
                }
            }
            case ROWS_TRIMMED -> {
                simulation.loseBatches(partition.rows.trim(partition.rows.end - random.nextInt(3)));
                simulation.sink.restart();
            }
            case ROWS_CUT -> {
                simulation.replaceAll();
                simulation.loseBatches(partition.rows.cut(Math.max(0, partition.rows.end - random.nextInt(20))));
                simulation.sink.restart();
            }
            case STATE_DELETED, STATE_CUT -> {
                simulation.replace(processor);
                simulation.loseState(partition);
                partition.state = this == STATE_CUT ? partition.earlierState : new MemoryStore();
            }
        }
    }
}
