package dev.millrace.cli;

import dev.millrace.runtime.StopSignal;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.pipeline.PipelineException;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The entry point. */
@Command(
        name = "millrace",
        description = "Enriches records from slow services, puts them in order, and writes them exactly once.",
        mixinStandardHelpOptions = true,
        versionProvider = Millrace.Version.class,
        scope = CommandLine.ScopeType.INHERIT,
        usageHelpAutoWidth = true,
        subcommands = {
            InitCommand.class,
            PreviewCommand.class,
            RunCommand.class,
            StatusCommand.class,
            SqlCommand.class,
            RejectsCommand.class,
            CheckCommand.class,
            ServiceCommand.Producer.class,
            ServiceCommand.Processor.class,
            ServiceCommand.Sink.class,
            StackCommand.class,
            SimulateCommand.class,
            SchemaCommand.class,
            CompletionCommand.class
        })
public final class Millrace {
    private static final int FAILED = 1;
    private static final int BAD_USAGE = 2;

    private Millrace() {}

    public static void main(String[] arguments) {
        CommandLine command = new CommandLine(new Millrace())
                .setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setParameterExceptionHandler((failure, unused) -> misuse(failure))
                .setExecutionExceptionHandler((failure, unused, parsed) -> report(failure));
        int status = command.execute(arguments);
        Terminal.OUT.flush();
        System.exit(status);
    }

    private static int misuse(CommandLine.ParameterException failure) {
        CommandLine command = failure.getCommandLine();
        Terminal.say("millrace: " + failure.getMessage());
        if (!CommandLine.UnmatchedArgumentException.printSuggestions(failure, command.getErr())) {
            command.usage(command.getErr());
        }
        return BAD_USAGE;
    }

    private static int report(Exception failure) {
        if (failure instanceof StopSignal.Stopped) {
            return Signals.statusIfUnfinished();
        }
        if (failure instanceof MillraceException known) {
            Terminal.fail(String.valueOf(known.getMessage()));
            LoggerFactory.getLogger(Millrace.class).debug("the cause", failure);
            return known instanceof PipelineException ? BAD_USAGE : FAILED;
        }
        LoggerFactory.getLogger(Millrace.class).error("unexpected failure; please report it as a bug", failure);
        return FAILED;
    }

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {"millrace " + Millrace.class.getPackage().getImplementationVersion()};
        }
    }
}
