package dev.millrace.producer;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import org.junit.jupiter.api.Test;

class SourceLeadershipIT extends ProducerFixture {
    private static final String SOURCE = "file: log.json, follow: true";

    private void append(int n) throws IOException {
        Files.writeString(
                directory.resolve("log.json"),
                lines(records(n, n)),
                StandardOpenOption.CREATE,
                StandardOpenOption.APPEND);
    }

    @Test
    void secondProducerStandsByAndTakesOver() throws IOException {
        append(1);
        RunningProducer first = start(SOURCE);
        awaitPublished(first, records(1, 1));
        RunningProducer second = start(SOURCE);
        second.awaitReady();
        append(2);
        awaitPublished(first, records(1, 2));
        first.close();
        append(3);
        awaitPublished(second, records(1, 3));
    }
}
