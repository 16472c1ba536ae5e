package dev.millrace.formats;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.field.FieldType;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** All that a stream parses to. */
public record ParsedInput(List<List<Object>> rows, List<String> rejects) {
    public static final ByteSize MAX_SIZE = ByteSize.kilobytes(2);

    /** Fields as in {@code "id:text n:long"}. */
    public static List<Field> fields(String text) {
        return Stream.of(text.split(" "))
                .map(field -> field.split(":", 2))
                .map(field -> Field.of(field[0], FieldType.valueOf(field[1].toUpperCase(Locale.ROOT))))
                .toList();
    }

    public static ParsedInput of(String text, Format format, String fields) {
        return of(text.getBytes(UTF_8), Dialect.ANY.withFormat(format), fields(fields));
    }

    public static ParsedInput of(byte[] bytes, Dialect dialect, List<Field> fields) {
        return of(new ByteArrayInputStream(bytes), dialect, fields);
    }

    public static ParsedInput of(InputStream in, Dialect dialect, List<Field> fields) {
        ParsedInput parsed = new ParsedInput(new ArrayList<>(), new ArrayList<>());
        RecordParsers parsers = new RecordParsers(fields);
        try {
            Framer framer = dialect.framer(in, "logs/in.txt", fields, MAX_SIZE);
            for (Frame frame = framer.next(); frame != null; frame = framer.next()) {
                Object[] values = new Object[fields.size()];
                Problem problem = frame.problem() != null ? frame.problem() : parsers.parse(frame.record(), values);
                if (problem == null) {
                    parsed.rows.add(Arrays.asList(values));
                } else {
                    parsed.rejects.add(frame.record().line() + ": " + problem.detail());
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return parsed;
    }

    public static Stream<Path> realFiles(String folder, String extension) throws IOException {
        Path directory = Path.of("../../shared/data", folder);
        assumeTrue(Files.isDirectory(directory), "the real data is not beside the checkout");
        try (Stream<Path> files = Files.list(directory)) {
            return files.filter(file -> file.toString().endsWith(extension)).sorted().toList().stream();
        }
    }

    public List<String> texts() {
        return rows.stream()
                .map(row -> row.stream().map(String::valueOf).collect(joining("|")))
                .toList();
    }
}
