package dev.millrace.formats.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.millrace.formats.Format;
import dev.millrace.formats.nmea.RmcSentence;
import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.field.Field;
import java.io.IOException;
import java.util.List;

/** A sentence that is accepted adds up to its checksum, and gives the position that it holds. */
class NmeaFuzzTest extends FuzzTarget {
    private static final List<Field> FIELDS = RmcSentence.COLUMNS.stream()
            .map(column -> Field.of(column.name(), column.type()))
            .toList();
    private static final int LATITUDE = 3;
    private static final int LONGITUDE = 4;

    @Override
    List<String> seeds() {
        return List.of(
                "$GPRMC,061320.5,A,5230.00,S,00415.00,W,1.5,,100624,,,A\r\n",
                "$GPRMC,061320,A,5230.00,N,00415.00,E,1.5,90,100624,,*00\n",
                "bus-7,$GNRMC,235960,A,9000.0,N,18000.,E,,,311216,,$GLRMC,,V,,,,,,,,,\n",
                "# log\n$GPGGA,061320,5230.00,N*4F\n!AIVDM,1,1,,A,0,0*00\nnoise\n$PGRMC,1\n");
    }

    @Override
    void check(byte[] input) throws IOException {
        if (ParsedRecord.isGzip(input)) {
            return;
        }
        try {
            ParsedRecord.allIn(input, Format.NMEA, FIELDS, new ByteSize(256)).stream()
                    .filter(record -> record.problem() == null)
                    .forEach(NmeaFuzzTest::checkAccepted);
        } catch (MillraceException refused) {
            assertThat(refused).hasMessageContaining(ParsedRecord.STREAM);
        }
    }

    private static void checkAccepted(ParsedRecord record) {
        String line = new String(record.raw().bytes(), ISO_8859_1);
        String[] bodyAndSum = line.substring(line.indexOf('$') + 1).split("\\*", 2);
        if (bodyAndSum.length == 2) {
            assertThat(bodyAndSum[0].chars().reduce(0, (a, b) -> a ^ b))
                    .isEqualTo(Integer.parseInt(bodyAndSum[1], 0, 2, 16));
        }
        String[] parts = bodyAndSum[0].split(",", -1);
        boolean valid = parts[2].equals("A");
        checkAngle((Double) record.values().get(LATITUDE), valid ? parts[3] : "", parts[4].equals("S"), 90);
        checkAngle((Double) record.values().get(LONGITUDE), valid ? parts[5] : "", parts[6].equals("W"), 180);
    }

    private static void checkAngle(Double degrees, String written, boolean negative, double limit) {
        if (written.isEmpty()) {
            assertThat(degrees).isNull();
            return;
        }
        String[] wholeAndRest = written.split("\\.", -1);
        int whole = Integer.parseInt(wholeAndRest[0]) / 100;
        double expected = whole + (Double.parseDouble(written) - whole * 100) / 60;
        assertThat(degrees).isBetween(-limit, limit).isCloseTo(negative ? -expected : expected, within(1e-9));
    }
}
