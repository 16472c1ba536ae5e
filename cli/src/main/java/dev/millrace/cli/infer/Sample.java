package dev.millrace.cli.infer;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.field.Json;
import dev.millrace.schemas.format.Dialect;
import dev.millrace.schemas.format.Format;
import dev.millrace.schemas.format.Frame;
import dev.millrace.schemas.format.Framer;
import dev.millrace.schemas.format.Layout;
import dev.millrace.schemas.format.RecordParser;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;

/** The columns of a data file, as its first records show them. */
public final class Sample {
    static final int MAX_RECORDS = 100_000;

    private static final int MAX_COLUMNS = 500;
    private static final int MAX_DEPTH = 3;
    private static final ByteSize MAX_RECORD_SIZE = ByteSize.megabytes(1);

    private final Map<String, Guess> columns = new LinkedHashMap<>();
    private final Set<String> names = new HashSet<>();
    private String items = "";
    private Layout layout = Layout.JSON;

    private Sample() {}

    public static Sample read(Path file) throws IOException {
        Sample sample = new Sample();
        Dialect dialect = Dialect.ANY.orFormat(Format.ofFile(file));
        sample.items = Wrapper.itemsPath(file);
        try (InputStream in = Files.newInputStream(file)) {
            Framer framer = new Dialect(dialect.format(), sample.items, null, List.of(), null)
                    .framer(in, file.toString(), List.of(), MAX_RECORD_SIZE);
            Consumer<byte[]> reader = null;
            Frame frame;
            for (int count = 0; count < MAX_RECORDS && (frame = framer.next()) != null; count++) {
                reader = reader != null
                        ? reader
                        : sample.readerFor(frame.record().origin().layout());
                reader.accept(frame.record().bytes());
            }
        }
        if (sample.columns.isEmpty() && !sample.isNmea()) {
            throw new MillraceException(file + " has no records to infer fields from");
        }
        return sample;
    }

    Collection<Guess> columns() {
        return columns.values();
    }

    String items() {
        return items;
    }

    boolean isNmea() {
        return layout instanceof Layout.Nmea;
    }

    private Consumer<byte[]> readerFor(Layout found) {
        layout = found;
        if (!(found instanceof Layout.Csv csv)) {
            return isNmea() ? record -> {} : this::seeJson;
        }
        List<String> headings = csv.header().stream()
                .filter(heading -> !heading.isEmpty())
                .distinct()
                .limit(MAX_COLUMNS)
                .toList();
        RecordParser parser = csv.parser(headings.stream()
                .map(heading -> Field.of(heading, FieldType.TEXT))
                .toList());
        List<Guess> guesses = headings.stream()
                .map(heading -> column(heading, csv.decimalComma()))
                .toList();
        return record -> {
            @Nullable Object[] values = new Object[guesses.size()];
            if (parser.parse(record, values) == null) {
                IntStream.range(0, values.length).forEach(i -> guesses.get(i).see(Objects.toString(values[i], "")));
            }
        };
    }

    private void seeJson(byte[] record) {
        Json.compact(new String(record, UTF_8))
                .filter(json -> json.startsWith("{"))
                .ifPresent(json -> {
                    try (JsonParser in = Json.parser(json.getBytes(UTF_8))) {
                        in.nextToken();
                        seeObject(in, "", 1);
                    }
                });
    }

    private void seeObject(JsonParser in, String prefix, int depth) {
        for (String name = in.nextName(); name != null; name = in.nextName()) {
            JsonToken token = in.nextToken();
            if (token == JsonToken.START_OBJECT && depth < MAX_DEPTH) {
                seeObject(in, prefix + name + ".", depth + 1);
            } else if (!name.isEmpty() && (columns.size() < MAX_COLUMNS || columns.containsKey(prefix + name))) {
                if (token.isStructStart()) {
                    column(prefix + name, false).seeStructure();
                } else {
                    column(prefix + name, false).see(in.getString());
                }
            }
            in.skipChildren();
        }
    }

    private Guess column(String from, boolean decimalComma) {
        return columns.computeIfAbsent(from, unused -> {
            String words = snakeCase(from);
            String name = Stream.concat(
                            Stream.of(words), IntStream.iterate(2, n -> n + 1).mapToObj(n -> words + "_" + n))
                    .filter(names::add)
                    .findFirst()
                    .orElseThrow();
            return new Guess(name, from, decimalComma);
        });
    }

    /** A name that SQL needs no quotes for, and that fits PostgreSQL's limit with room for a number. */
    static String snakeCase(String text) {
        String name = text.replaceAll("(\\p{Ll})(\\p{Lu})", "$1_$2")
                .toLowerCase(Locale.ROOT)
                .replaceAll("[^\\p{L}\\p{N}]+", "_")
                .replaceAll("^_|_$", "");
        name = name.isEmpty() || Character.isDigit(name.charAt(0)) ? "n" + name : name;
        while (name.getBytes(UTF_8).length > 56) {
            name = name.substring(0, name.offsetByCodePoints(name.length(), -1));
        }
        return name;
    }
}
