package dev.millrace.system.compatibility;

import dev.millrace.system.harness.Child;
import dev.millrace.system.harness.Project;
import java.nio.file.Path;
import java.util.stream.Stream;

/** The {@code millrace} command of one checkout, run in a project's directory. */
record Command(Path checkout, Project project) {
    Command {
        // These processes are many and brief, so the optimising compiler would only slow them down.
        project.environment.put("JAVA_OPTS", "-XX:TieredStopAtLevel=1");
    }

    Child start(String... arguments) {
        return project.start(
                Stream.concat(Stream.of(checkout.resolve("millrace").toString()), Stream.of(arguments))
                        .toArray(String[]::new));
    }

    /** Starts a subcommand on the project's data directory. */
    Child onData(String... arguments) {
        return start(Stream.concat(
                        Stream.of(arguments),
                        Stream.of("--data-dir", project.dataDir().toString()))
                .toArray(String[]::new));
    }
}
