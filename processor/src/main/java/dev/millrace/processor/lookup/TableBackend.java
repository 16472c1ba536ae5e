package dev.millrace.processor.lookup;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.millrace.api.Key;
import dev.millrace.formats.Dialect;
import dev.millrace.formats.Format;
import dev.millrace.formats.Frame;
import dev.millrace.formats.Framer;
import dev.millrace.formats.RecordParser;
import dev.millrace.formats.RecordParsers;
import dev.millrace.processor.enrich.LookupAnswer;
import dev.millrace.processor.enrich.LookupBackend;
import dev.millrace.processor.enrich.LookupKeys;
import dev.millrace.runtime.DaemonThreads;
import dev.millrace.runtime.StopSignal;
import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.pipeline.LookupSpec;
import dev.millrace.schemas.pipeline.Setting;
import dev.millrace.schemas.record.RawRecord;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A reference file, held in memory. When the file changes it is read again; if that fails, the old contents stay. */
final class TableBackend implements LookupBackend.Local {
    private static final Logger LOG = LoggerFactory.getLogger(TableBackend.class);
    private static final Duration CHECK_INTERVAL = Duration.ofSeconds(1);
    private static final ByteSize MAX_ROW_SIZE = ByteSize.megabytes(1);
    private static final ByteSize MAX_MEMORY = new ByteSize(Runtime.getRuntime().maxMemory() / 4);

    private final LookupSpec spec;
    private final Path file;
    private final Dialect dialect;
    private final Warnings warnings;
    private final StopSignal closed = new StopSignal();
    private volatile Map<Key, LookupAnswer> rows;

    TableBackend(LookupSpec spec, LookupSpec.Table table, Warnings warnings) {
        this.warnings = warnings;
        this.spec = spec;
        this.file = table.file();
        this.dialect = dialectOf(table);
        String version = version();
        this.rows = load();
        new DaemonThreads("table").newThread(() -> watch(version)).start();
    }

    @Override
    public LookupAnswer find(Key key) {
        return rows.getOrDefault(key, LookupAnswer.MISSING);
    }

    /** A change is taken up once the file has stayed the same for an interval, so that it is not read half written. */
    private void watch(String firstStamp) {
        String loaded = firstStamp;
        String previous = firstStamp;
        while (!closed.await(CHECK_INTERVAL)) {
            String version = version();
            if (version.equals(previous) && !version.equals(loaded)) {
                loaded = version;
                try {
                    Map<Key, LookupAnswer> table = load();
                    if (table.isEmpty() && !rows.isEmpty()) {
                        warnings.once("the lookup " + spec.name() + " finds nothing, since " + file
                                + " has lost all its rows");
                    }
                    rows = table;
                    LOG.info("lookup {} has read {} again: {} keys", spec.name(), file, rows.size());
                } catch (RuntimeException | StackOverflowError e) {
                    LOG.warn("lookup {} keeps its old table: {}", spec.name(), e.getMessage());
                }
            }
            previous = version;
        }
    }

    private String version() {
        try {
            BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
            return attributes.size() + " " + attributes.lastModifiedTime() + " " + attributes.fileKey();
        } catch (IOException e) {
            return MillraceException.explain(e);
        }
    }

    private Map<Key, LookupAnswer> load() {
        List<Field> columns =
                spec.matchAndFields().stream().map(Field::asRequired).toList();
        try (InputStream in = Files.newInputStream(file)) {
            return read(dialect.framer(in, file.toString(), columns, MAX_ROW_SIZE, warnings));
        } catch (IOException e) {
            throw spec.error("cannot read " + file + ": " + MillraceException.explain(e));
        }
    }

    private Map<Key, LookupAnswer> read(Framer framer) throws IOException {
        List<Field> fields = spec.matchAndFields();
        Map<Key, LookupAnswer> table = new HashMap<>();
        RecordParser parser = null;
        long memory = 0;
        int repeats = 0;
        int keyless = 0;
        boolean anyValue = false;
        for (Frame frame = framer.next(); frame != null; frame = framer.next()) {
            RawRecord row = frame.record();
            parser = parser != null
                    ? parser
                    : RecordParsers.parserOf(row.origin().layout(), fields);
            @Nullable Object[] values = new Object[fields.size()];
            Problem problem = frame.problem() != null ? frame.problem() : parser.parse(row.bytes(), values);
            if (problem != null) {
                throw spec.error(row.source() + ": " + problem.detail());
            }
            Key key = LookupKeys.leading(values, spec.match().size());
            if (key == null) {
                keyless++;
            } else {
                anyValue |= Arrays.stream(values).skip(spec.match().size()).anyMatch(Objects::nonNull);
                LookupAnswer answer = LookupAnswer.of(values, spec.match().size(), null);
                repeats += table.putIfAbsent(key, answer) == null ? 0 : 1;
                memory += LookupKeys.weigh(key, answer);
            }
            if (memory > MAX_MEMORY.bytes()) {
                throw spec.error(file + " needs more than " + MAX_MEMORY
                        + ", a quarter of the heap; raise -Xmx or use a sql lookup");
            }
        }
        if (repeats > 0) {
            warnings.once(file + " has " + repeats + " rows that repeat a key; the first row of each key is used");
        }
        if (keyless > 0) {
            warnings.once(file + " has " + keyless + " rows with no key, which are left out; see \"match\"");
        }
        if (!anyValue && !table.isEmpty()) {
            warnings.once(file + " has no value for any field of the lookup " + spec.name() + "; see \"from\"");
        }
        return table;
    }

    @Override
    public void close() {
        closed.raise();
    }

    /** Fails if the table's {@code format} is unknown. */
    @CanIgnoreReturnValue
    static Dialect dialectOf(LookupSpec.Table table) {
        Setting format = table.format();
        return Dialect.ANY
                .withFormat(format == null ? null : format.choice(Format.class))
                .orFormat(Format.ofFile(table.file()));
    }
}
