package dev.millrace.system.compatibility;

import dev.millrace.system.harness.Child;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import tools.jackson.databind.json.JsonMapper;

/** Finds what a build offers with no servers: commands, options, exit statuses, settings and some JSON. */
record CommandSurvey(Command millrace, Inventory inventory) {
    private static final Pattern COMMAND = Pattern.compile("(?m)^ {2}([a-z][a-z-]*)");

    /** The names at the start of an option's line of help. Its description is indented further. */
    private static final Pattern OPTION_LINE = Pattern.compile("(?m)^ {2,6}(-\\w, )?-\\S+");

    private static final Pattern OPTION = Pattern.compile("(?<![^ ])--?\\w[\\w-]*=?");

    void take() throws IOException {
        commands();
        exitStatuses();
        PipelineSchema.settings(
                        new JsonMapper().readTree(millrace.start("schema").result()))
                .forEach(setting -> inventory.add("settings", setting));
        previews();
        Child simulate = millrace.start("simulate", "--records", "1", "--to", "simulated.jsonl");
        inventory.addMembers("simulate", simulate.result());
        inventory.addMembers("simulate, a record", Files.readString(directory().resolve("simulated.jsonl")));
    }

    private void commands() {
        String help = millrace.start("--help").result();
        addOptions("millrace", help);
        for (String command : COMMAND.matcher(help.substring(help.indexOf("\nCommands:")))
                .results()
                .map(match -> match.group(1))
                .toList()) {
            inventory.add("commands", "millrace " + command);
            addOptions("millrace " + command, millrace.start(command, "--help").result());
        }
    }

    /** An option that takes a value ends with an equals sign. */
    private void addOptions(String command, String help) {
        OPTION_LINE
                .matcher(help)
                .results()
                .flatMap(line -> OPTION.matcher(line.group()).results())
                .map(MatchResult::group)
                .forEach(option -> inventory.add("commands", command + " " + option));
    }

    private void exitStatuses() {
        millrace.project().write("bad.yaml", "nonsense: true");
        for (String arguments : List.of("init sample.jsonl", "init absent.csv", "run --nonsense", "check bad.yaml")) {
            inventory.add(
                    "exit-statuses",
                    arguments + ": " + millrace.start(arguments.split(" ")).exitStatus());
        }
    }

    /** The schema could go on listing a setting that is refused, so files that use them all must be accepted too. */
    private void previews() throws IOException {
        try (Stream<Path> files = Files.list(directory().resolve("settings"))) {
            for (Path file : files.toList()) {
                inventory.addMembers(
                        "preview " + file.getFileName(),
                        millrace.start("preview", file.toString(), "sample.jsonl")
                                .result());
            }
        }
    }

    private Path directory() {
        return millrace.project().directory;
    }
}
