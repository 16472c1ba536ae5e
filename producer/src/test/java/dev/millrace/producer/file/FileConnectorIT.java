package dev.millrace.producer.file;

import dev.millrace.producer.PullSourceContract;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.List;

class FileConnectorIT extends PullSourceContract {
    @Override
    protected String source() {
        return "file: in.json, follow: true";
    }

    @Override
    protected void feed(List<String> records) throws IOException {
        Files.writeString(
                directory.resolve("in.json"), lines(records), StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    }

    @Override
    protected String origin(int number) {
        return "in\\.json:" + number;
    }
}
