package dev.millrace.cli;

import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** Shell completion. */
@Command(
        name = "completion",
        description = "Prints a completion script for bash and zsh: source <(millrace completion)")
final class CompletionCommand implements Runnable {
    @Override
    public void run() {
        Terminal.OUT.print(AutoComplete.bash("millrace", new CommandLine(Millrace.class)));
    }
}
