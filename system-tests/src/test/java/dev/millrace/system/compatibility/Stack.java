package dev.millrace.system.compatibility;

import dev.millrace.system.harness.Child;
import dev.millrace.system.harness.Database;
import java.io.IOException;
import java.io.StringReader;
import java.util.Properties;

/** The embedded servers of a project's data directory, as {@code millrace stack} runs them until the project closes. */
record Stack(Child process, KafkaClient kafka, String databaseUrl, Database database) {
    static Stack start(Command millrace) throws IOException {
        Child process = millrace.onData("stack");
        process.awaitThat(() -> process.out().contains("KAFKA_BROKERS=")
                && process.out().contains("DATABASE_URL=")
                && process.out().endsWith("\n"));
        Properties printed = new Properties();
        printed.load(new StringReader(process.out()));
        printed.forEach((name, value) -> millrace.project().environment.put((String) name, (String) value));
        return new Stack(
                process,
                new KafkaClient(printed.getProperty("KAFKA_BROKERS")),
                printed.getProperty("DATABASE_URL"),
                Database.embeddedIn(millrace.project().dataDir()));
    }
}
