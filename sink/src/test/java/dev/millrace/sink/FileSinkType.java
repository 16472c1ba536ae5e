package dev.millrace.sink;

import static java.util.stream.Collectors.joining;

import dev.millrace.runtime.Outage;
import dev.millrace.schemas.pipeline.Section;
import dev.millrace.schemas.pipeline.Setting;
import dev.millrace.schemas.pipeline.SinkSpec;
import dev.millrace.schemas.pipeline.SinkType;
import dev.millrace.schemas.topic.Batch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.stream.Stream;

/** The smallest sink: {@code rows_file: PATH} appends each row to a file, as a line. It is registered for tests only. */
public final class FileSinkType implements SinkType {
    @Override
    public String key() {
        return "rows_file";
    }

    @Override
    public List<String> settings() {
        return List.of();
    }

    @Override
    public SinkSpec read(Section sink, Setting target, String pipeline, List<String> fields) {
        return new FileSink(target.filePath());
    }

    private record FileSink(Path file) implements ExternalSink {
        @Override
        public void write(List<Batch> batches) {
            List<String> lines = batches.stream()
                    .flatMap(batch -> batch.rows().stream())
                    .map(row -> Stream.of(row.values()).map(String::valueOf).collect(joining(",")))
                    .toList();
            try {
                Files.write(file, lines, StandardOpenOption.CREATE, StandardOpenOption.APPEND, StandardOpenOption.SYNC);
            } catch (IOException e) {
                throw new Outage("cannot write to " + file, e);
            }
        }
    }
}
