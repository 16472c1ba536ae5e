package dev.millrace.formats.nmea;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.millrace.formats.Dialect;
import dev.millrace.formats.Format;
import dev.millrace.formats.Frame;
import dev.millrace.formats.LineReader;
import dev.millrace.formats.ParsedInput;
import dev.millrace.formats.RecordParsers;
import dev.millrace.schemas.field.Field;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

class NmeaTest {
    private static final List<Field> FIELDS = RmcSentence.COLUMNS.stream()
            .map(column -> Field.of(column.name(), column.type()))
            .toList();
    private static final String BODY = "RMC,061320.5,A,5230.00,S,00415.00,W,1.5,,100624,,,A";
    private static final String ROW = "|2024-06-10T06:13:20.500Z|true|-52.5|-4.25|1.5|null";

    private static ParsedInput parse(String text) {
        return ParsedInput.of(text.getBytes(ISO_8859_1), Dialect.ANY.withFormat(Format.NMEA), FIELDS);
    }

    private static String sentence(String body) {
        return "$%s*%02X".formatted(body, body.chars().reduce(0, (a, b) -> a ^ b));
    }

    @Test
    void anyTalkerIsReadWithOrWithoutAChecksumAndOtherLinesAreNoRecords() {
        ParsedInput parsed = parse(String.join(
                "\r\n",
                "# $GP" + BODY,
                sentence("GN" + BODY),
                "$GL" + BODY,
                sentence("BD" + BODY) + ",extra,7",
                "$GPGSA,A,1" + sentence("GP" + BODY),
                "$PGRMC,A,218.8,100",
                "!AIVDM,1,1,,B,177KQJ,0*5C",
                "truck-7," + sentence("GP" + BODY)));
        assertThat(parsed.rejects()).isEmpty();
        assertThat(parsed.texts()).containsExactly("in" + ROW, "in" + ROW, "in" + ROW, "in" + ROW, "truck-7" + ROW);
    }

    @Test
    void voidFixHasNoCoordinates() {
        assertThat(parse("$GPRMC,000432.00,V,0000.0000,N,00000.0000,E,,,220899,,,N\n$GPRMC,,V,,,,,,,,,,N")
                        .texts())
                .containsExactly(
                        "in|1999-08-22T00:04:32Z|false|null|null|null|null", "in|null|false|null|null|null|null");
    }

    @Test
    void wrongChecksumIsRejectedWithItsLine() {
        assertThat(parse("\n$GP" + BODY + "*00").rejects())
                .singleElement()
                .asString()
                .startsWith("2: the checksum is \"00\"");
    }

    @Test
    void connectionsFirstLineMayBeALogin() {
        LineReader lines = Dialect.ANY.withFormat(Format.NMEA).lineReader("peer", FIELDS, (cause, warning) -> {});
        List<Frame> frames = new ArrayList<>();
        Stream.of("359586015829802", "$GP" + BODY).forEach(line -> lines.accept(line.getBytes(UTF_8), 1, frames::add));
        Object[] values = new Object[FIELDS.size()];
        assertThat(frames)
                .singleElement()
                .satisfies(frame -> assertThat(new RecordParsers(FIELDS).parse(frame.record(), values))
                        .isNull());
        assertThat(values[0]).isEqualTo("359586015829802");
    }

    @Test
    void realReceiversPositionsAgreeWithGpsd() throws IOException {
        int compared = 0;
        for (Path log : ParsedInput.realFiles("nmea", ".log").toList()) {
            Map<Instant, List<JsonNode>> fixes = Files.readAllLines(Path.of(log + ".chk"), ISO_8859_1).stream()
                    .filter(line -> line.startsWith("{\"class\":\"TPV\""))
                    .map(new JsonMapper()::readTree)
                    .filter(fix -> fix.has("time") && fix.has("lat"))
                    .collect(groupingBy(fix -> Instant.parse(fix.get("time").asString())));
            for (List<Object> row :
                    ParsedInput.of(Files.readAllBytes(log), Dialect.ANY, FIELDS).rows()) {
                if (row.get(2).equals(true) && fixes.containsKey((Instant) row.get(1))) {
                    assertThat(fixes.get((Instant) row.get(1)))
                            .as("%s at %s", log, row.get(1))
                            .anySatisfy(fix -> {
                                assertThat((Double) row.get(3))
                                        .isCloseTo(fix.get("lat").asDouble(), within(1e-7));
                                assertThat((Double) row.get(4))
                                        .isCloseTo(fix.get("lon").asDouble(), within(1e-7));
                            });
                    compared++;
                }
            }
        }
        assertThat(compared).isGreaterThanOrEqualTo(85);
    }
}
