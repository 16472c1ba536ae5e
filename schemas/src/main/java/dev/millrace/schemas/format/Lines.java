package dev.millrace.schemas.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.field.Field;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Turns one stream's lines into records, for input that comes a line at a time. */
public final class Lines {
    private final Dialect dialect;
    private final List<Field> fields;
    private final boolean connection;
    private final InputWarnings warnings;
    private final SpreadDocumentCheck documents;
    private Origin origin;
    private @Nullable DecimalMarks marks;
    private boolean first = true;

    private Lines(
            Dialect dialect,
            List<Field> fields,
            InputWarnings warnings,
            boolean connection,
            String name,
            String device) {
        this.dialect = dialect;
        this.fields = fields;
        this.warnings = warnings;
        this.connection = connection;
        this.documents = new SpreadDocumentCheck(dialect, fields, warnings);
        this.origin = new Origin(
                name,
                switch (requireNonNullElse(dialect.format(), Format.JSON)) {
                    case JSON -> Layout.JSON;
                    case FORM -> Layout.FORM;
                    case NMEA -> new Layout.Nmea(device);
                    case CSV ->
                        CsvHeader.layout(
                                dialect.header(), requireNonNullElse(dialect.delimiter(), ','), dialect.quote());
                });
    }

    static Lines ofFile(Dialect dialect, String name, List<Field> fields, InputWarnings warnings) {
        String device = name.replaceFirst("(?s).*/", "").replaceFirst("(\\.[A-Za-z]\\w*)?(\\.gz)?$", "");
        return new Lines(dialect, fields, warnings, false, name, device);
    }

    /** The lines of a connection. The first may be a CSV header, or an NMEA device's login. */
    public static Lines ofConnection(Dialect dialect, String peer, List<Field> fields, InputWarnings warnings) {
        return new Lines(dialect, fields, warnings, true, peer, "");
    }

    public Origin origin() {
        return origin;
    }

    /**
     * Gives {@code out} the records in a line, which may be none.
     *
     * @throws MillraceException if the line is a header that lacks the fields
     */
    public void accept(byte[] line, long number, Consumer<Frame> out) {
        if (isBlank(line)) {
            return;
        }
        boolean opening = first;
        first = false;
        if (dialect.format() == Format.NMEA) {
            acceptNmea(new String(line, ISO_8859_1), number, opening && connection, out);
        } else if (opening && dialect.format() == Format.CSV && dialect.header().isEmpty()) {
            Layout.Csv header = CsvHeader.bestReading(line, dialect, fields);
            CsvHeader.check(header, origin.name(), fields);
            origin = new Origin(origin.name(), header);
        } else if (origin.layout() instanceof Layout.Csv layout) {
            if (marks == null) {
                marks = new DecimalMarks(origin.name(), layout, fields, DecimalMarks.Lookahead.NONE, warnings);
            }
            out.accept(new Frame(new RawRecord(marks.originOf(line), number, line)));
        } else if (dialect.format() == Format.FORM) {
            out.accept(new Frame(new RawRecord(origin, number, line)));
        } else {
            acceptJson(new RawRecord(origin, number, line), out);
        }
    }

    private void acceptJson(RawRecord line, Consumer<Frame> out) {
        documents.inspect(line);
        // Whoever cut the line has held it to a limit.
        MessageFramer.frames(line, dialect.items(), new ByteSize(line.bytes().length))
                .forEach(out);
    }

    public static boolean isBlank(byte[] line) {
        return IntStream.range(0, line.length).allMatch(i -> line[i] >= 0 && line[i] <= ' ');
    }

    /** A receiver that loses a line end glues two sentences together, so each {@code $} starts a new one. */
    private void acceptNmea(String line, long number, boolean mayBeLogin, Consumer<Frame> out) {
        int start = line.indexOf('$');
        if (line.stripLeading().startsWith("#") && !(mayBeLogin && start < 0 && !line.contains(" "))) {
            first = mayBeLogin;
        } else if (start >= 0) {
            String prefix = RmcSentence.idIn(line.substring(0, start)).isPresent() ? line.substring(0, start) : "";
            for (Matcher rmc = RmcSentence.START.matcher(line); rmc.find(); ) {
                int next = line.indexOf('$', rmc.end());
                out.accept(new Frame(new RawRecord(
                        origin,
                        number,
                        (prefix + line.substring(rmc.start(), next < 0 ? line.length() : next)).getBytes(ISO_8859_1))));
            }
        } else if (mayBeLogin && RmcSentence.idIn(line).isPresent() && !line.matches(".*\\*\\p{XDigit}{2}")) {
            origin = new Origin(
                    origin.name(), new Layout.Nmea(RmcSentence.idIn(line).orElseThrow()));
        } else if (!line.matches(".*![A-Z]{5},.*")) {
            out.accept(new Frame(new RawRecord(origin, number, line.getBytes(ISO_8859_1))));
        }
    }
}
