package dev.millrace.cli;

import dev.millrace.formats.Format;
import dev.millrace.runtime.CauseChain;
import dev.millrace.runtime.StopSignal;
import dev.millrace.schemas.MillraceException;
import dev.millrace.simulator.FleetGenerator;
import dev.millrace.simulator.PositionReport;
import dev.millrace.simulator.ReportWriter;
import dev.millrace.simulator.TrafficSettings;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.stream.DoubleStream;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import tools.jackson.databind.json.JsonMapper;

/** Traffic for trying a pipeline out. */
@Command(
        name = "simulate",
        sortOptions = false,
        showDefaultValues = true,
        description = "Generates fleet traffic with chosen faults, and prints what a pipeline must make of it.")
final class SimulateCommand implements Runnable {
    @Spec
    @SuppressWarnings("NullAway.Init") // Set by picocli.
    private CommandLine.Model.CommandSpec spec;

    @Option(
            names = "--to",
            paramLabel = "TARGET",
            description =
                    "A file, - for standard output, http://HOST:PORT, tcp://HOST:PORT or kafka://HOST:PORT/TOPIC.")
    private String target = "-";

    @Option(
            names = "--format",
            paramLabel = "FORMAT",
            description = "json or csv. By default the file's extension says, or else it is json.",
            showDefaultValue = CommandLine.Help.Visibility.NEVER)
    private @Nullable Format format;

    @Option(
            names = "--records",
            paramLabel = "N",
            description = "Reports to make, before any is lost or repeated; 0 for no end.")
    private long records = 10_000;

    @Option(names = "--keys", paramLabel = "N", description = "Vehicles.")
    private int keys = 100;

    @Option(names = "--rate", paramLabel = "N", description = "Reports a second; 0 for as fast as possible.")
    private double rate;

    @Option(names = "--disorder", paramLabel = "CHANCE", description = "That a report is delayed, from 0 to 1.")
    private double disorder;

    @Option(names = "--loss", paramLabel = "CHANCE", description = "That a report is lost.")
    private double loss;

    @Option(names = "--duplicates", paramLabel = "CHANCE", description = "That a report is sent twice.")
    private double duplicates;

    @Option(
            names = "--reboots",
            paramLabel = "CHANCE",
            description = "That a vehicle starts counting afresh before a report.")
    private double reboots;

    @Option(
            names = "--reach",
            paramLabel = "N",
            description = "The most reports that overtake a delayed one; 0 for three times --keys.")
    private int reach;

    @Option(
            names = "--skew",
            paramLabel = "S",
            description = "The Zipf exponent of the vehicles' shares; 0 for equal shares.")
    private double skew;

    @Option(names = "--seed", paramLabel = "N", description = "The same seed gives the same traffic.")
    private long seed = 1;

    @Option(
            names = "--start",
            paramLabel = "TIME",
            converter = TimeConverter.class,
            description = "The time of each vehicle's first report, or now.")
    private Instant start = Instant.parse("2024-06-10T06:00:00Z");

    @Option(
            names = "--gaps",
            paramLabel = "FILE",
            description = "Writes the gaps that must result there, as CSV.",
            showDefaultValue = CommandLine.Help.Visibility.NEVER)
    private @Nullable Path gapsFile;

    private long sent;

    @Override
    public void run() {
        FleetGenerator fleet = new FleetGenerator(traffic());
        StopSignal stop = Signals.listen();
        long began = System.nanoTime();
        FleetGenerator.Outcome outcome;
        try (ReportWriter writer = ReportWriter.open(target, format, new FileOutputStream(FileDescriptor.out), stop);
                PrintWriter gaps =
                        new PrintWriter(gapsFile == null ? Writer.nullWriter() : Files.newBufferedWriter(gapsFile))) {
            gaps.println("key,first_missing,last_missing");
            outcome = fleet.drive(
                    report -> send(report, writer, began, stop),
                    gap -> gaps.println(gap.key() + "," + gap.first() + "," + gap.last()));
        } catch (IOException | UncheckedIOException | KafkaException e) {
            throw new MillraceException(
                    "cannot write to " + target.replaceFirst("//.*@", "//") + ": "
                            + CauseChain.of(e)
                                    .find(IOException.class)
                                    .map(MillraceException::explain)
                                    .orElse(CauseChain.of(e).rootMessage()),
                    e);
        }
        String summary = new JsonMapper().writeValueAsString(outcome);
        if (target.equals("-")) {
            Terminal.say(summary);
        } else {
            Terminal.OUT.println(summary);
        }
    }

    static final class TimeConverter implements CommandLine.ITypeConverter<Instant> {
        @Override
        public Instant convert(String text) {
            return text.equals("now") ? Instant.now().truncatedTo(ChronoUnit.SECONDS) : Instant.parse(text);
        }
    }

    private TrafficSettings traffic() {
        require(
                DoubleStream.of(disorder, loss, duplicates, reboots).allMatch(chance -> chance >= 0 && chance <= 1),
                "a chance must be from 0 to 1");
        require(keys >= 1 && keys <= 10_000_000, "--keys must be from 1 to 10000000");
        require(
                records >= 0 && rate >= 0 && reach >= 0 && skew >= 0,
                "--records, --rate, --reach and --skew cannot be negative");
        require(format == null || format == Format.CSV || format == Format.JSON, "--format must be json or csv");
        return new TrafficSettings(
                records == 0 ? Long.MAX_VALUE : records,
                keys,
                disorder,
                loss,
                duplicates,
                reboots,
                reach == 0 ? 3 * keys : reach,
                skew,
                seed,
                start);
    }

    private void require(boolean condition, String complaint) {
        if (!condition) {
            throw new CommandLine.ParameterException(spec.commandLine(), complaint);
        }
    }

    private void send(PositionReport report, ReportWriter writer, long began, StopSignal stop) {
        try {
            long early = rate == 0 ? 0 : began + (long) (sent++ * 1e9 / rate) - System.nanoTime();
            if (early > 0) {
                writer.flush();
            }
            stop.pause(Duration.ofNanos(Math.max(0, early)));
            writer.send(report);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
