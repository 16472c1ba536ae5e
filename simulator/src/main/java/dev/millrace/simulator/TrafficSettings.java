package dev.millrace.simulator;

import java.time.Instant;

/**
 * What to simulate. The rates are chances for each report.
 *
 * @param records how many reports the vehicles make, before any is lost or repeated
 * @param reach the most reports that can overtake a delayed or repeated one
 * @param skew the exponent of a Zipf distribution over the vehicles; zero for even traffic
 */
public record TrafficSettings(
        long records,
        int keys,
        double disorder,
        double loss,
        double duplicates,
        double reboots,
        int reach,
        double skew,
        long seed,
        Instant start) {}
