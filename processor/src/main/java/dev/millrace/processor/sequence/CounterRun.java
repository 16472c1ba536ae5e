package dev.millrace.processor.sequence;

import dev.millrace.schemas.pipeline.OrderSpec;
import dev.millrace.schemas.topic.WireReader;
import dev.millrace.schemas.topic.WireWriter;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A counter's life from one restart to the next. Its numbers have their wraps undone. */
final class CounterRun {
    /** Names the run for good, unlike {@link #rank}. */
    final int id;

    /** Its place among the key's runs. */
    int rank;

    private final OrderSpec.Counter rule;
    private final SeenNumbers seen;
    private @Nullable String epoch;

    /** False until the first number is known, from {@code start} or because a record has left. */
    private boolean started;

    /** The number that left last. It is below the highest only after a leap was taken back. */
    private long last;

    /** Late records in a row below a doubtful leap. */
    private int strays;

    /** The highest number that has arrived, held or not, and its time. */
    private long top;

    private long topTime = OrderFields.NO_TIME;

    /** The record with the earliest time, and the latest time that the run before had reached. */
    private long firstNumber;

    private long firstTime = OrderFields.NO_TIME;
    private long notBefore = OrderFields.NO_TIME;

    CounterRun(OrderSpec.Counter rule, int id) {
        this.rule = rule;
        this.id = id;
        this.rank = id;
        this.seen = new SeenNumbers(rule);
    }

    /** Begins a run with the first of its records to arrive. */
    static CounterRun begin(OrderSpec.Counter rule, int id, OrderFields fields, @Nullable CounterRun before) {
        CounterRun run = new CounterRun(rule, id);
        run.epoch = fields.epoch();
        run.top = fields.number();
        run.notBefore = before == null ? OrderFields.NO_TIME : before.topTime;
        Long start = rule.start();
        if (start != null) {
            run.startAt(start);
            run.top += rule.wrap() != null && run.top < start ? rule.wrap() : 0;
        }
        return run;
    }

    private void startAt(long first) {
        started = true;
        seen.startAt(first);
        last = seen.highest();
    }

    boolean hasEpochOf(OrderFields fields) {
        return Objects.equals(epoch, fields.epoch());
    }

    /** Whether, going by its time, a record was sent before this run began. */
    boolean follows(OrderFields fields) {
        return fields.time() <= notBefore || (fields.time() < firstTime && fields.number() > firstNumber);
    }

    /** Whether a record has a newer time and no higher a number, and is not just the count going on below a wild leap. */
    boolean isRestartedBy(OrderFields fields) {
        long number = unwrap(fields.number());
        if (topTime == OrderFields.NO_TIME || number > top || fields.time() <= topTime) {
            return false;
        }
        boolean goesOn = started
                && number > firstNumber
                && !seen.contains(number)
                && SeenNumbers.exceeds(top, number, rule.maxJump())
                && (number > seen.highest() || seen.isBelowDoubtfulLeap(number));
        return !goesOn;
    }

    /** Whether a record has a number that has come before, but is older than all of this run and so repeats none of it. */
    boolean isPrecededBy(OrderFields fields) {
        if (fields.time() <= notBefore || fields.time() >= firstTime) {
            return false;
        }
        long number = unwrap(fields.number());
        return fields.number() == firstNumber || number == top || hasSeen(number);
    }

    /** Notes a record's arrival, and returns its number. */
    long observe(OrderFields fields) {
        long number = unwrap(fields.number());
        if (number > top || (number == top && topTime == OrderFields.NO_TIME)) {
            top = number;
            topTime = fields.time();
        }
        if (fields.time() != OrderFields.NO_TIME && (firstTime == OrderFields.NO_TIME || fields.time() < firstTime)) {
            firstTime = fields.time();
            firstNumber = fields.number();
        }
        return number;
    }

    /** Of all the numbers that wrap to this one, the nearest to the top. */
    private long unwrap(long number) {
        Long wrap = rule.wrap();
        if (wrap == null) {
            return number;
        }
        long ahead = Math.floorMod(number - top, wrap);
        return top + (ahead > wrap / 2 ? ahead - wrap : ahead);
    }

    boolean hasSeen(long number) {
        return started && seen.contains(number);
    }

    boolean hasPassed(long number) {
        return started && number <= last;
    }

    boolean isNext(long number) {
        return started && number == seen.firstUnseenAfter(last);
    }

    /** Notes that a record has arrived in time, which speaks for any leap that came before it. */
    void keptPace() {
        strays = 0;
    }

    void advance(long number, GapListener log) {
        if (!started) {
            startAt(number);
        }
        seen.add(number, log);
        last = number;
    }

    /** Takes a number that has been passed. If the key keeps counting down there, the leap over it is taken back. */
    void addLate(long number, OrderFields fields, GapListener log) {
        strays = SeenNumbers.exceeds(last, number, rule.maxJump()) && seen.isBelowDoubtfulLeap(number) ? strays + 1 : 0;
        seen.add(number, log);
        if (strays >= SequenceCursor.STRAYS_THAT_UNDO_A_LEAP) {
            strays = 0;
            last = number;
            top = number;
            topTime = fields.time();
        }
    }

    int weight() {
        return 200 + seen.weight() + (epoch == null ? 0 : 48 + 2 * epoch.length());
    }

    void write(WireWriter out, boolean whole) {
        out.writeLong(rank);
        out.writeOptionalString(epoch);
        out.writeBoolean(started);
        out.writeLong(last);
        out.writeLong(strays);
        out.writeLong(top - last);
        if (rule.time() != null) {
            out.writeLong(topTime);
            out.writeLong(firstNumber);
            out.writeLong(firstTime);
            out.writeLong(notBefore);
        }
        seen.write(out, whole);
    }

    void read(WireReader in) {
        rank = in.readInt();
        epoch = in.readOptionalString();
        started = in.readBoolean();
        last = in.readLong();
        strays = in.readInt();
        top = in.readLong() + last;
        if (rule.time() != null) {
            topTime = in.readLong();
            firstNumber = in.readLong();
            firstTime = in.readLong();
            notBefore = in.readLong();
        }
        seen.read(in);
    }
}
