package dev.millrace.processor.sequence;

import dev.millrace.schemas.pipeline.OrderSpec;
import dev.millrace.schemas.topic.WireReader;
import dev.millrace.schemas.topic.WireWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * Follows a counter through its restarts. Records leave from one {@link Run} at a time. Those of a later run wait, in
 * case the current one has stragglers, and those of an earlier run are late.
 */
final class CounterCursor implements Cursor {
    private static final int MAX_RUNS = 8;

    private final OrderSpec.Counter rule;
    private final Duration patience;

    /** In order of rank. */
    private List<Run> runs = new ArrayList<>(1);

    private int currentRank;

    /** Records in a row that carry on an earlier run, and when the first of them arrived. */
    private int strays;

    private long strayingSince;

    CounterCursor(OrderSpec.Counter rule, Duration patience) {
        this.rule = rule;
        this.patience = patience;
    }

    @Override
    public Verdict place(Stamp stamp, GapLog log) {
        Run run = runOf(stamp);
        boolean fromBeforeTheRun = run.isPrecededBy(stamp);
        long number = run.observe(stamp);
        if (fromBeforeTheRun) {
            return Verdict.Passed.LATE;
        }
        if (run.hasSeen(number)) {
            return Verdict.Passed.DUPLICATE;
        }
        if (run.hasPassed(number)) {
            run.addLate(number, stamp, log);
            return Verdict.Passed.LATE;
        }
        if (run.rank < currentRank) {
            if (!outlivesItsSuccessor(stamp)) {
                run.advance(number, log);
                return Verdict.Passed.LATE;
            }
            run.rank = newest().rank + 1;
            runs.remove(run);
            runs.add(run);
        }
        strays = 0;
        run.keptPace();
        return new Slot(run.rank, number, 0);
    }

    /** An earlier run that goes on while the later one is silent shows that the restart was a mistake. */
    private boolean outlivesItsSuccessor(Stamp stamp) {
        if (strays++ == 0) {
            strayingSince = stamp.arrival();
        }
        return strays >= STRAYS_THAT_UNDO_A_LEAP && stamp.arrival() - strayingSince > patience.toMillis();
    }

    private Run runOf(Stamp stamp) {
        for (int i = runs.size() - 1; i >= 0; i--) {
            Run run = runs.get(i);
            if (stamp.time() == Stamp.NO_TIME) {
                if (run.hasEpochOf(stamp)) {
                    return run;
                }
            } else if (i == 0 || !run.follows(stamp)) {
                return i == runs.size() - 1 && run.isRestartedBy(stamp) ? begin(stamp) : run;
            }
        }
        return begin(stamp);
    }

    private Run begin(Stamp stamp) {
        Run before = runs.isEmpty() ? null : newest();
        Run run = Run.begin(rule, before == null ? 0 : before.rank + 1, stamp, before);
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

    private Run newest() {
        return runs.get(runs.size() - 1);
    }

    private Run ranked(int rank) {
        int index = runs.size() - 1;
        while (runs.get(index).rank != rank) {
            index--;
        }
        return runs.get(index);
    }

    @Override
    public boolean isNext(Slot slot) {
        return slot.run() == currentRank && ranked(currentRank).isNext(slot.number());
    }

    @Override
    public void advance(Slot slot, Stamp stamp, GapLog log) {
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
        for (Run run : runs) {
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
            Run run = runs.stream().filter(known -> known.id == id).findFirst().orElseGet(() -> new Run(rule, id));
            run.read(in);
            return run;
        });
    }
}
