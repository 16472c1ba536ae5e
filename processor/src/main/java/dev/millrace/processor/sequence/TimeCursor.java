package dev.millrace.processor.sequence;

import dev.millrace.schemas.pipeline.OrderSpec;
import dev.millrace.schemas.topic.WireReader;
import dev.millrace.schemas.topic.WireWriter;
import java.util.concurrent.TimeUnit;

/** Follows timestamps. Any record might have an earlier one behind it, so none is ever next before its wait is over. */
final class TimeCursor implements SequenceCursor {
    private static final long NEVER = Long.MIN_VALUE / 2;

    /** A time this far ahead of its own arrival comes from a wrong clock. */
    private static final long FUTURE_MICROS = TimeUnit.HOURS.toMicros(1);

    private static final long SKEW_MICROS = TimeUnit.MINUTES.toMicros(1);

    private final long maxJumpMicros;
    private long last = NEVER;
    private long beforeLeap = NEVER;
    private int followers;
    private int strays;

    TimeCursor(OrderSpec.Timestamp rule) {
        this.maxJumpMicros = TimeUnit.MICROSECONDS.convert(rule.maxJump());
    }

    @Override
    public Placement place(OrderFields fields, GapListener log) {
        if (fields.number() < last) {
            if (fields.number() < beforeLeap || !undoesLeap(fields)) {
                return Placement.Passed.LATE;
            }
            last = beforeLeap;
        }
        strays = 0;
        return new SequenceSlot(0, fields.number(), fields.serial());
    }

    private boolean undoesLeap(OrderFields fields) {
        if (isFuture(last, fields) && fields.number() <= fields.arrival() * 1000 + SKEW_MICROS) {
            return true;
        }
        return followers < FOLLOWERS_THAT_CONFIRM_A_LEAP
                && last - fields.number() > maxJumpMicros
                && ++strays >= STRAYS_THAT_UNDO_A_LEAP;
    }

    private static boolean isFuture(long time, OrderFields fields) {
        return time > fields.arrival() * 1000 + FUTURE_MICROS;
    }

    @Override
    public boolean isNext(SequenceSlot slot) {
        return false;
    }

    @Override
    public void advance(SequenceSlot slot, OrderFields fields, GapListener log) {
        boolean leaps = slot.number() - last > maxJumpMicros || isFuture(slot.number(), fields);
        if (leaps && !isFuture(last, fields)) {
            beforeLeap = last;
            followers = 0;
        }
        followers = Math.min(followers + 1, FOLLOWERS_THAT_CONFIRM_A_LEAP);
        last = slot.number();
    }

    @Override
    public boolean isCrowded() {
        return false;
    }

    @Override
    public int weight() {
        return 48;
    }

    @Override
    public void write(WireWriter out, boolean whole) {
        out.writeLong(last);
        out.writeLong(beforeLeap - NEVER);
        out.writeLong(followers);
        out.writeLong(strays);
    }

    @Override
    public void read(WireReader in) {
        last = in.readLong();
        beforeLeap = in.readLong() + NEVER;
        followers = in.readInt();
        strays = in.readInt();
    }
}
