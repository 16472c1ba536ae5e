package dev.millrace.cli;

import dev.millrace.database.LedgerReader;
import dev.millrace.embedded.LeaseMode;
import dev.millrace.ledger.Ledger;
import dev.millrace.ledger.StatusReader;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.topic.TopicNames;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The ledger, whether or not anything is running. */
@Command(name = "status", description = "Prints the ledger and each stage's lag.")
final class StatusCommand implements Runnable {
    @Mixin
    private final PipelineOptions options = new PipelineOptions();

    @Option(names = "--json", description = "Prints only the ledger, as one line of JSON.")
    private boolean json;

    @Override
    public void run() {
        StatusReader.Report report = read(options.read());
        Terminal.OUT.println(report.ledger().format(json));
        if (!json) {
            Terminal.OUT.printf(
                    Locale.ROOT,
                    "%nprocessor lag: %,d messages%nsink lag:      %,d messages%n",
                    report.processorLag(),
                    report.sinkLag());
        }
    }

    private StatusReader.Report read(Pipeline pipeline) {
        if (pipeline.kafka().isEmpty()
                && pipeline.database().url() == null
                && !DataDirectory.exists(options.dataDir(pipeline))) {
            Terminal.say("warning: nothing has run in " + options.dataDir(pipeline) + " yet");
            return new StatusReader.Report(Ledger.EMPTY, 0, 0, 0);
        }
        try (PipelineServers servers = options.servers(pipeline, LeaseMode.VISITOR, Signals.listen())) {
            servers.startBoth();
            try (LedgerReader ledgerReader = servers.openLedger()) {
                return new StatusReader(servers.kafka(), new TopicNames(pipeline.name())).report(ledgerReader);
            }
        }
    }
}
