package dev.millrace.processor.sequence;

import dev.millrace.schemas.pipeline.OrderSpec;
import dev.millrace.schemas.topic.WireReader;
import dev.millrace.schemas.topic.WireWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * Follows a counter through its restarts. Records leave from one {@link CounterRun} at a time. Those of a later run wait, in
 * case the current one has stragglers, and those of an earlier run are late.
 */
final class CounterCursor implements SequenceCursor {
    private static final int MAX_RUNS = 8;

    private final OrderSpec.Counter rule;
    private final Duration patience;

    /** In order of rank. */
    private List<CounterRun> runs = new ArrayList<>(1);

    private int currentRank;

    /** Records in a row that carry on an earlier run, and when the first of them arrived. */
    private int strays;

    private long strayingSince;

    CounterCursor(OrderSpec.Counter rule, Duration patience) {
        this.rule = rule;
        this.patience = patience;
    }

    @Override
    public Placement place(OrderFields fields, GapListener log) {
        CounterRun run = runOf(fields);
        boolean fromBeforeTheRun = run.isPrecededBy(fields);
        long number = run.observe(fields);
        if (fromBeforeTheRun) {
            return Placement.Passed.LATE;
        }
        if (run.hasSeen(number)) {
            return Placement.Passed.DUPLICATE;
        }
        if (run.hasPassed(number)) {
            run.addLate(number, fields, log);
            return Placement.Passed.LATE;
        }
        if (run.rank < currentRank) {
            if (!outlivesItsSuccessor(fields)) {
                run.advance(number, log);
                return Placement.Passed.LATE;
            }
            run.rank = newest().rank + 1;
            runs.remove(run);
            runs.add(run);
        }
        strays = 0;
        run.keptPace();
        return new SequenceSlot(run.rank, number, 0);
    }

    /** An earlier run that goes on while the later one is silent shows that the restart was a mistake. */
    private boolean outlivesItsSuccessor(OrderFields fields) {
        if (strays++ == 0) {
            strayingSince = fields.arrival();
        }
        return strays >= STRAYS_THAT_UNDO_A_LEAP && fields.arrival() - strayingSince > patience.toMillis();
    }

    private CounterRun runOf(OrderFields fields) {
        for (int i = runs.size() - 1; i >= 0; i--) {
            CounterRun run = runs.get(i);
            if (fields.time() == OrderFields.NO_TIME) {
                if (run.hasEpochOf(fields)) {
                    return run;
                }
            } else if (i == 0 || !run.follows(fields)) {
                return i == runs.size() - 1 && run.isRestartedBy(fields) ? begin(fields) : run;
            }
        }
        return begin(fields);
    }

    private CounterRun begin(OrderFields fields) {
        CounterRun before = runs.isEmpty() ? null : newest();
        CounterRun run = CounterRun.begin(rule, before == null ? 0 : before.rank + 1, fields, before);
        runs.add(run);
        forgetOldRuns();
        return run;
    }

    /** A run that may have held records must stay. A crowded cursor has them released, so beyond that none has any. */
    private void forgetOldRuns() {
        while (runs.size() > (runs.get(0).rank < currentRank ? MAX_RUNS : MAX_RUNS + 2)) {
            runs.remove(0);
        }
    }

    private CounterRun newest() {
        return runs.get(runs.size() - 1);
    }

    private CounterRun ranked(int rank) {
        int index = runs.size() - 1;
        while (runs.get(index).rank != rank) {
            index--;
        }
        return runs.get(index);
    }

    @Override
    public boolean isNext(SequenceSlot slot) {
        return slot.run() == currentRank && ranked(currentRank).isNext(slot.number());
    }

    @Override
    public void advance(SequenceSlot slot, OrderFields fields, GapListener log) {
        currentRank = slot.run();
        ranked(currentRank).advance(slot.number(), log);
        forgetOldRuns();
    }

    @Override
    public boolean isCrowded() {
        return runs.size() > MAX_RUNS;
    }

    @Override
    public int weight() {
        int weight = 100;
        for (CounterRun run : runs) {
            weight += run.weight();
        }
        return weight;
    }

    @Override
    public void write(WireWriter out, boolean whole) {
        out.writeLong(currentRank);
        out.writeLong(strays);
        out.writeLong(strays == 0 ? 0 : strayingSince);
        out.writeArray(runs, run -> {
            out.writeLong(run.id);
            run.write(out, whole);
        });
    }

    @Override
    public void read(WireReader in) {
        currentRank = in.readInt();
        strays = in.readInt();
        strayingSince = in.readLong();
        runs = in.readArray(() -> {
            int id = in.readInt();
            CounterRun run =
                    runs.stream().filter(known -> known.id == id).findFirst().orElseGet(() -> new CounterRun(rule, id));
            run.read(in);
            return run;
        });
    }
}
