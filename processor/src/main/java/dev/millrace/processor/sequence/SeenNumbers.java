package dev.millrace.processor.sequence;

import dev.millrace.schemas.pipeline.OrderSpec;
import dev.millrace.schemas.topic.WireReader;
import dev.millrace.schemas.topic.WireWriter;

/** The numbers that have left in one run of a counter: all up to the highest, except for the gaps. */
final class SeenNumbers {
    /** The ID of a range below the run's first number. Such numbers have not been seen, but nobody misses them. */
    private static final long UNREPORTED = 0;

    private final OrderSpec.Counter rule;
    private final NumberRanges gaps = new NumberRanges();
    private long highest;
    private long rememberedFrom = Long.MIN_VALUE;

    SeenNumbers(OrderSpec.Counter rule) {
        this.rule = rule;
    }

    /** Whether {@code high} is more than {@code limit} above {@code low}, even where the difference overflows. */
    static boolean exceeds(long high, long low, long limit) {
        return high > low && Long.compareUnsigned(high - low, limit) > 0;
    }

    /** Makes this the run's first number. */
    void startAt(long first) {
        highest = first == Long.MIN_VALUE ? first : first - 1;
        if (first != Long.MIN_VALUE) {
            gaps.insert(0, Long.MIN_VALUE, highest, UNREPORTED);
        }
    }

    long highest() {
        return highest;
    }

    /** Below the gaps that are remembered the answer is no, since a repeat does less harm than a loss. */
    boolean contains(long number) {
        return number <= highest && number >= rememberedFrom && gaps.holding(number) < 0;
    }

    /** The lowest number above this one that has not been seen. */
    long firstUnseenAfter(long number) {
        int gap = number < highest ? gaps.reaching(number + 1) : gaps.size();
        return gap < gaps.size() ? Math.max(gaps.first(gap), number + 1) : highest + 1;
    }

    /** Whether an unseen number lies far below the few that came after it, as if those had been a mistake. */
    boolean isBelowDoubtfulLeap(long number) {
        int gap = gaps.holding(number);
        if (gap < 0 || !exceeds(highest, number, rule.maxJump())) {
            return false;
        }
        long followers = 0;
        for (; gap < gaps.size() && followers < SequenceCursor.FOLLOWERS_THAT_CONFIRM_A_LEAP; gap++) {
            followers += (gap + 1 < gaps.size() ? gaps.first(gap + 1) - 1 : highest) - gaps.last(gap);
        }
        return followers < SequenceCursor.FOLLOWERS_THAT_CONFIRM_A_LEAP;
    }

    /** Adds a number, which may open a gap before it, or shrink, split or fill the one that it is in. */
    void add(long number, GapListener log) {
        if (number > highest) {
            if (number - 1 > highest) {
                open(highest + 1, number - 1, log);
            }
            highest = number;
        } else if (gaps.holding(number) >= 0) {
            takeFrom(gaps.holding(number), number, log);
        }
        while (gaps.size() > rule.maxGaps()) {
            if (gaps.id(0) != UNREPORTED) {
                log.forgotten();
            }
            rememberedFrom = gaps.last(0) + 1;
            gaps.remove(0);
        }
    }

    /** A gap across a wrap becomes two, so that each reads from a lower number to a higher one. */
    private void open(long first, long last, GapListener log) {
        Long wrap = rule.wrap();
        for (long from = first; ; ) {
            long to = wrap == null ? last : Math.min(last, from - Math.floorMod(from, wrap) + wrap - 1);
            put(gaps.size(), from, to, log.newId(), log);
            if (to == last) {
                return;
            }
            from = to + 1;
        }
    }

    private void takeFrom(int gap, long number, GapListener log) {
        long first = gaps.first(gap);
        long last = gaps.last(gap);
        long id = gaps.id(gap);
        gaps.remove(gap);
        if (number < last) {
            put(gap, number + 1, last, number > first && id != UNREPORTED ? log.newId() : id, log);
        }
        if (number > first) {
            put(gap, first, number - 1, id, log);
        }
        if (first == last && id != UNREPORTED) {
            log.changed(id, 1, 0);
        }
    }

    private void put(int index, long first, long last, long id, GapListener log) {
        gaps.insert(index, first, last, id);
        if (id != UNREPORTED) {
            log.changed(id, wrapped(first), wrapped(last));
        }
    }

    private long wrapped(long number) {
        return rule.wrap() == null ? number : Math.floorMod(number, rule.wrap());
    }

    int weight() {
        return gaps.weight();
    }

    void write(WireWriter out, boolean whole) {
        out.writeLong(highest);
        out.writeLong(rememberedFrom - Long.MIN_VALUE);
        gaps.write(out, whole);
    }

    void read(WireReader in) {
        highest = in.readLong();
        rememberedFrom = in.readLong() + Long.MIN_VALUE;
        gaps.read(in);
    }
}
