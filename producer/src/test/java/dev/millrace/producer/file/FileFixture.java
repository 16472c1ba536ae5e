package dev.millrace.producer.file;

import static java.util.stream.Collectors.joining;

import dev.millrace.producer.publish.MemoryOutput;
import dev.millrace.runtime.Health;
import dev.millrace.runtime.StopSignal;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.pipeline.Pipeline;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;

/** A directory of files, and sources that read it one after another from the same positions. */
abstract class FileFixture {
    final MemoryOutput output = new MemoryOutput();
    final List<String> warnings = new ArrayList<>();
    final Health health = new Health();
    Instant now = Instant.parse("2024-06-10T08:00:00Z");

    @TempDir
    Path directory;

    FileSource start(String source) throws IOException {
        Path file = write("pipeline.yaml", """
                name: p
                sources: [{%s}]
                record: {fields: {id: long, name: text, amount: long}}
                sinks: [{table: t}]
                """.formatted(source));
        return new FileSource(
                Pipeline.read(file, Map.of()),
                health,
                new Warnings(warnings::add),
                new StopSignal(),
                output,
                () -> now);
    }

    /** CSV with a header, and the rows whose IDs are in this range. */
    static String rows(int first, int last) {
        return IntStream.rangeClosed(first, last)
                .mapToObj(id -> id + ",n" + id + "," + id * 10 + "\n")
                .collect(joining("", "id,name,amount\n", ""));
    }

    Path write(String name, String text) throws IOException {
        return touch(Files.writeString(directory.resolve(name), text));
    }

    void append(String name, String text) throws IOException {
        touch(Files.writeString(directory.resolve(name), text, StandardOpenOption.APPEND));
    }

    /** Two writes in one tick of the file system's clock would look like one. */
    private Path touch(Path file) throws IOException {
        now = now.plusSeconds(1);
        return Files.setLastModifiedTime(file, FileTime.from(now));
    }
}
