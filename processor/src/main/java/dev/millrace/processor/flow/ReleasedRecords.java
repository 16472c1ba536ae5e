package dev.millrace.processor.flow;

import dev.millrace.processor.checkpoint.KeyTable;
import dev.millrace.processor.checkpoint.RecordLog;
import dev.millrace.processor.checkpoint.RecordProgress;
import dev.millrace.processor.enrich.Enricher;
import dev.millrace.processor.expression.Expressions;
import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Reason;
import dev.millrace.schemas.topic.Batch;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Takes records that have their position, and sees each to its outcome.
 *
 * <ul>
 *   <li>All lookups run in parallel, within a key too. Only the finishing is done in each key's order.
 *   <li>A record that cannot finish at once is in the record log until it does.
 * </ul>
 */
final class ReleasedRecords implements AutoCloseable {
    private static final int JOBS_PER_HANDOVER = 500;

    private final Enricher enricher;
    private final Expressions expressions;
    private final OutcomeBatcher outcomes;
    private final RecordLog log;
    private final KeyTable<KeyState> keys;
    private final long maxRowLength;
    private final CompletionQueue completions = new CompletionQueue();
    private List<FlowRecord> toSubmit = new ArrayList<>();
    private long unfinishedBytes;
    private long enrichingBytes;

    ReleasedRecords(ProcessorResources resources, OutcomeBatcher outcomes, RecordLog log, KeyTable<KeyState> keys) {
        this.enricher = resources.enricher();
        this.expressions = resources.expressions();
        this.outcomes = outcomes;
        this.log = log;
        this.keys = keys;
        this.maxRowLength = 2
                * Math.max(
                        resources.pipeline().record().maxSize().bytes(),
                        ByteSize.megabytes(1).bytes());
    }

    long unfinishedBytes() {
        return unfinishedBytes;
    }

    long enrichingBytes() {
        return enrichingBytes;
    }

    void add(FlowRecord item, long position, boolean late) {
        item.position = position;
        item.late = late;
        if (item.parseProblem != null) {
            reject(item, Batch.Stage.PARSE, item.parseProblem);
            return;
        }
        if (expressions.filtersEarly() && !passesFilter(item, null)) {
            return;
        }
        item.enriched = enricher.finishesAtOnce(item);
        if (item.enriched && (item.state == null || !item.state.hasQueue())) {
            finish(item);
        } else {
            park(item);
        }
    }

    private void park(FlowRecord item) {
        item.save(log, new RecordProgress.Released(item.position, item.late));
        if (item.state != null) {
            item.state.enqueue(item);
        }
        unfinishedBytes += item.size();
        if (!item.enriched) {
            enrichingBytes += item.size();
            item.completions = completions;
            toSubmit.add(item);
            if (toSubmit.size() >= JOBS_PER_HANDOVER) {
                submit();
            }
        }
    }

    /** Hands the engine the records that are waiting to go to it. */
    void submit() {
        enricher.checkAlive();
        if (!toSubmit.isEmpty()) {
            enricher.submit(toSubmit);
            toSubmit = new ArrayList<>();
        }
    }

    /** Finishes the records whose lookups have come back, and those that were waiting behind them. */
    void collect() {
        for (FlowRecord item = completions.poll(); item != null; item = completions.poll()) {
            item.enriched = true;
            enrichingBytes -= item.size();
            KeyState state = item.state;
            for (FlowRecord next = state == null ? item : state.takeEnriched();
                    next != null;
                    next = state == null ? null : state.takeEnriched()) {
                unfinishedBytes -= next.size();
                finish(next);
            }
        }
    }

    private void finish(FlowRecord item) {
        Problem problem = item.lookupProblem();
        KeyState state = item.late || !expressions.usesPrev() ? null : item.state;
        @Nullable Object[] prev = state == null ? null : state.prev;
        if (problem != null) {
            reject(item, Batch.Stage.ENRICH, problem);
        } else if ((expressions.filtersEarly() || passesFilter(item, prev)) && derives(item, prev) && fits(item)) {
            Problem unwritable = outcomes.write(item);
            if (unwritable != null) {
                reject(item, Batch.Stage.DERIVE, unwritable);
                return;
            }
            forget(item);
            if (state != null) {
                state.prev = expressions.remember(item.values);
                keys.touch(state);
            }
        }
    }

    // Each of the next three gives the record its outcome when it returns false.

    private boolean passesFilter(FlowRecord item, @Nullable Object @Nullable [] prev) {
        try {
            if (expressions.keeps(item.values, prev)) {
                return true;
            }
            outcomes.skip(item.raw.replayOf());
            forget(item);
        } catch (Expressions.Failure e) {
            reject(item, Batch.Stage.DERIVE, e.problem());
        }
        return false;
    }

    private boolean derives(FlowRecord item, @Nullable Object @Nullable [] prev) {
        try {
            expressions.derive(item.values, prev);
            return true;
        } catch (Expressions.Failure e) {
            reject(item, Batch.Stage.DERIVE, e.problem());
            return false;
        }
    }

    private boolean fits(FlowRecord item) {
        long length = item.textLength();
        if (length > maxRowLength) {
            reject(
                    item,
                    Batch.Stage.DERIVE,
                    new Problem(
                            Reason.TOO_LARGE,
                            "with its added fields the row is %s; the limit is %s (twice record.max_size)"
                                    .formatted(new ByteSize(length), new ByteSize(maxRowLength))));
        }
        return length <= maxRowLength;
    }

    void reject(FlowRecord item, Batch.Stage stage, Problem problem) {
        outcomes.reject(stage, problem, item.key, item.raw);
        forget(item);
    }

    private void forget(FlowRecord item) {
        if (item.saved != null) {
            log.finish(item.saved);
        }
    }

    @Override
    public void close() {
        completions.close();
        enricher.dropAbandoned();
    }
}
