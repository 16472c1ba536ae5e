package dev.millrace.simulator;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.util.Arrays;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Generates {@link TrafficSettings}. The same seed gives the same reports, in the same order, on any machine. */
public final class FleetGenerator {
    private static final int ROUTES = 8;

    /** Numbers that were lost, and are known to be because a later one of the same boot was sent. */
    public record Gap(String key, long first, long last) {}

    /** What a pipeline that orders by {@code seq}, with {@code start: 1} and {@code epoch: boot_id}, must end with. */
    public record Outcome(long sent, long rows, long duplicates, long lost, long gaps) {}

    private static final class Vehicle {
        int boot = 1;
        long seq;
        long lastSent;
        long seconds;

        /** In hundred-thousandths of a degree. */
        int north;

        int east;
    }

    private record Delayed(long due, long made, PositionReport report) {}

    private final TrafficSettings traffic;
    private final Random random;
    private final Vehicle[] vehicles;
    private final double[] cumulativeShare;
    private final Queue<Delayed> delayed =
            new PriorityQueue<>(Comparator.comparingLong(Delayed::due).thenComparingLong(Delayed::made));

    public FleetGenerator(TrafficSettings traffic) {
        this.traffic = traffic;
        this.random = new Random(traffic.seed());
        this.vehicles = Stream.generate(Vehicle::new).limit(traffic.keys()).toArray(Vehicle[]::new);
        this.cumulativeShare = new double[traffic.keys()];
        for (int i = 0; i < vehicles.length; i++) {
            cumulativeShare[i] = (i == 0 ? 0 : cumulativeShare[i - 1]) + StrictMath.pow(i + 1, -traffic.skew());
            vehicles[i].north = 5_230_000 + random.nextInt(20_000);
            vehicles[i].east = 480_000 + random.nextInt(20_000);
        }
    }

    /** Sends the reports in their order of arrival, and names each gap that they leave. */
    @CanIgnoreReturnValue
    public Outcome drive(Consumer<PositionReport> out, Consumer<Gap> gaps) {
        long rows = 0;
        long duplicates = 0;
        long gapCount = 0;
        for (long made = 0; made < traffic.records(); made++) {
            int index = pick(made);
            Vehicle vehicle = vehicles[index];
            PositionReport report = move(vehicle, index);
            if (!happens(traffic.loss())) {
                if (vehicle.seq > vehicle.lastSent + 1) {
                    gaps.accept(new Gap(report.vehicle(), vehicle.lastSent + 1, vehicle.seq - 1));
                    gapCount++;
                }
                vehicle.lastSent = vehicle.seq;
                rows++;
                delay(report, made, happens(traffic.disorder()));
                if (happens(traffic.duplicates())) {
                    duplicates++;
                    delay(report, made, true);
                }
            }
            deliver(made, out);
        }
        deliver(Long.MAX_VALUE, out);
        return new Outcome(rows + duplicates, rows, duplicates, traffic.records() - rows, gapCount);
    }

    private boolean happens(double chance) {
        return chance > 0 && random.nextDouble() < chance;
    }

    private int pick(long made) {
        if (traffic.skew() == 0) {
            return (int) (made % vehicles.length);
        }
        int found = Arrays.binarySearch(cumulativeShare, random.nextDouble() * cumulativeShare[vehicles.length - 1]);
        return found >= 0 ? found : -found - 1;
    }

    private PositionReport move(Vehicle vehicle, int index) {
        if (vehicle.seq > 0 && happens(traffic.reboots())) {
            vehicle.boot++;
            vehicle.seq = 0;
            vehicle.lastSent = 0;
        }
        vehicle.north = Math.max(-9_000_000, Math.min(9_000_000, vehicle.north + random.nextInt(21) - 10));
        vehicle.east += random.nextInt(21) - 10;
        return new PositionReport(
                "v" + (index + 1),
                vehicle.boot,
                ++vehicle.seq,
                traffic.start().plusSeconds(vehicle.seconds++),
                1 + index % ROUTES,
                vehicle.north / 1e5,
                vehicle.east / 1e5);
    }

    private void delay(PositionReport report, long made, boolean late) {
        delayed.add(new Delayed(late ? made + 1 + random.nextInt(traffic.reach()) : made, made, report));
    }

    private void deliver(long now, Consumer<PositionReport> out) {
        while (!delayed.isEmpty() && delayed.element().due() <= now) {
            out.accept(delayed.remove().report());
        }
    }
}
