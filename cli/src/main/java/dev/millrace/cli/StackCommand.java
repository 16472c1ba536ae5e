package dev.millrace.cli;

import dev.millrace.embedded.LeaseMode;
import dev.millrace.embedded.ServerLease;
import dev.millrace.runtime.DaemonThreads;
import dev.millrace.runtime.StopSignal;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The embedded servers alone, for services and clients in other processes. */
@Command(name = "stack", description = "Runs only the embedded broker and database, on loopback, until it is stopped.")
final class StackCommand implements Runnable {
    @Option(names = "--data-dir", paramLabel = "DIR", description = "Holds their data. Default: .millrace/stack")
    private Path dataDir = Path.of(".millrace", "stack");

    @Option(
            names = "--kafka-port",
            paramLabel = "N",
            converter = PortConverter.class,
            description = "Default: the last one used, or a free one.")
    private int kafkaPort;

    @Option(
            names = "--database-port",
            paramLabel = "N",
            converter = PortConverter.class,
            description = "Default: the last one used, or a free one.")
    private int databasePort;

    @Override
    public void run() {
        DataDirectory.open(dataDir);
        StopSignal stop = Signals.listen();
        Map<String, ServerLease> leases = new ConcurrentSkipListMap<>(Comparator.reverseOrder());
        try {
            DaemonThreads.sideBySide(List.of(
                    () -> leases.put(
                            "KAFKA_BROKERS=%s", ServerLease.onBroker(dataDir, LeaseMode.OWNER, kafkaPort, stop)),
                    () -> leases.put(
                            "DATABASE_URL=postgres://postgres@%s/postgres",
                            ServerLease.onDatabase(dataDir, LeaseMode.OWNER, databasePort, stop))));
            leases.forEach((line, lease) -> Terminal.OUT.println(line.formatted(lease.address())));
            Terminal.OUT.flush();
            Terminal.say("Ready. Ctrl-C stops both.");
            stop.await();
        } finally {
            DaemonThreads.sideBySide(leases.values().stream()
                    .<Runnable>map(lease -> lease::close)
                    .toList());
        }
    }

    static final class PortConverter implements CommandLine.ITypeConverter<Integer> {
        @Override
        public Integer convert(String text) {
            if (!text.matches("\\d{1,5}") || Integer.parseInt(text) > 65_535) {
                throw new CommandLine.TypeConversionException("expected a port from 0 to 65535");
            }
            return Integer.parseInt(text);
        }
    }
}
