package dev.millrace.formats;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.field.Field;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.io.UncheckedIOException;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Whatever the bytes, the result is records and rejects, or one error about the stream as a whole. */
@Timeout(120)
class ArbitraryInputTest {
    private static final List<Field> FIELDS = ParsedInput.fields(
            "a:text b:long c:double d:decimal e:boolean time:timestamp g:date h:uuid i:json latitude:double");
    private static final List<String> PIECES = List.of(
            "\n",
            "\r",
            ",",
            ";",
            "\"",
            "\\",
            "{",
            "}",
            "[",
            "]",
            ":",
            " ",
            "&",
            "=",
            "%",
            "$",
            "*",
            "\0",
            "\377",
            ".",
            "-",
            "e",
            "9",
            "0",
            "99999999999999999999",
            "null",
            "\"a\":",
            "\"b\":",
            "\"c\":",
            "\"d\":",
            "\"time\":",
            "\"i\":",
            "\\ud800",
            "2024-06-10T06:13:20",
            "03/04/2021",
            "+25:00",
            "$GPRMC,",
            "x".repeat(700));
    private static final Map<Format, String> SAMPLES = Map.of(
            Format.CSV, "x,1,1.5,2.50,true,2024-06-10T06:13:20Z,2024-06-10,123e4567-e89b-12d3-a456-426614174000,{},1\n",
            Format.JSON,
                    "{\"a\":\"x\",\"b\":1,\"c\":1.5,\"d\":2.5,\"e\":true,\"time\":1718000000,\"g\":\"2024-06-10\",\"i\":{\"k\":[1]}}\n",
            Format.NMEA, "id,$GPRMC,061320.5,A,5230.00,S,00415.00,W,1.5,,100624,,,A\n",
            Format.FORM, "a=x&b=1&c=1.5&d=2.5&time=1718000000&i=%7B%7D\n");

    private static byte[] mangled(Format format, Random random) {
        StringBuilder text = new StringBuilder(SAMPLES.get(format).repeat(random.nextInt(6)));
        for (int changes = random.nextInt(40); changes > 0; changes--) {
            int at = random.nextInt(text.length() + 1);
            String piece = random.nextInt(4) == 0
                    ? Character.toString(random.nextInt(256))
                    : PIECES.get(random.nextInt(PIECES.size()));
            text.replace(at, Math.min(text.length(), at + random.nextInt(4)), piece);
        }
        return text.toString().getBytes(ISO_8859_1);
    }

    @ParameterizedTest
    @EnumSource(Format.class)
    void damagedRecordsNeverThrow(Format format) {
        byte[] start = (format == Format.CSV ? "a,b,c,d,e,time,g,h,i,latitude\n" : "")
                .concat(SAMPLES.get(format))
                .getBytes(UTF_8);
        for (long seed = 0; seed < Long.getLong("seeds", 1000); seed++) {
            InputStream in = new SequenceInputStream(
                    new ByteArrayInputStream(start), new ByteArrayInputStream(mangled(format, new Random(seed))));
            assertThatCode(() -> assertThat(ParsedInput.of(in, Dialect.ANY.withFormat(format), FIELDS)
                                    .rows())
                            .isNotEmpty())
                    .as("seed " + seed)
                    .doesNotThrowAnyException();
        }
    }

    @ParameterizedTest
    @EnumSource(Format.class)
    void arbitraryStreamIsAtWorstRefusedAsAWhole(Format format) {
        for (long seed = 0; seed < Long.getLong("seeds", 1000); seed++) {
            Random random = new Random(seed);
            byte[] bytes = seed % 2 == 0 ? mangled(format, random) : new byte[random.nextInt(3000)];
            if (seed % 2 == 1) {
                random.nextBytes(bytes);
            }
            Dialect dialect = new Dialect(
                    seed % 3 == 0 ? null : format,
                    format == Format.JSON && seed % 5 == 0 ? "i.k" : "",
                    null,
                    List.of(),
                    null);
            Throwable thrown = catchThrowable(() -> ParsedInput.of(bytes, dialect, FIELDS));
            assertThat(thrown == null || thrown instanceof MillraceException || thrown instanceof UncheckedIOException)
                    .as("seed %d: %s", seed, thrown)
                    .isTrue();
        }
    }

    @ParameterizedTest
    @EnumSource(Format.class)
    void endlessRecordIsRefusedInBoundedMemory(Format format) {
        String start = Map.of(Format.CSV, "a\n\"", Format.JSON, "{\"a\":\"", Format.NMEA, "$GPRMC,", Format.FORM, "a=")
                .get(format);
        byte[] megabyte = "x".repeat(1 << 20).getBytes(UTF_8);
        Stream<byte[]> pieces =
                Stream.concat(Stream.of(start.getBytes(UTF_8)), Collections.nCopies(64, megabyte).stream());
        InputStream in = new SequenceInputStream(
                Collections.enumeration(pieces.map(ByteArrayInputStream::new).toList()));
        assertThat(ParsedInput.of(in, Dialect.ANY.withFormat(format), ParsedInput.fields("a:text"))
                        .rejects())
                .singleElement()
                .asString()
                .contains("the record is 64.0 MB", "only its start");
    }
}
