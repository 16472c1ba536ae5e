package dev.millrace.formats.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.formats.Format;
import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.field.Field;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;

/** Any bytes give records or one error, and any cells come back as they were written. */
class CsvFuzzTest extends FuzzTarget {
    private static final List<Field> TYPED = fields("id:TEXT n:LONG v:DOUBLE at:TIMESTAMP");
    private static final List<Field> TEXTS = fields("row:TEXT a:TEXT b:TEXT");

    @Override
    List<String> seeds() {
        return List.of(
                "id,n,v,at\na,1,1.5,2024-06-10T08:00:00Z\n\"b,\"\"c\"\"\r\nd\",2,,\n",
                "\uFEFFTitle\r\n\r\nid;v\r\nŁódź;1.200\r\nb;1.234,50\r\nid;v\r\n\u001a",
                "id\tn\n\"Heroes\" live\t1\n\"open\t2\nc\t3",
                "id, n, v\na, 1, \"2\" \n,,\nb, 2\nc, 3, 4, 5\n",
                "sep=|\nid|n\ra|1\r" + "x".repeat(300) + "|2\rb|3\r",
                "a|b,c|\"| d |\r\n|;|\t||é");
    }

    @Override
    void check(byte[] input) throws IOException {
        if (!ParsedRecord.isGzip(input)) {
            givesRecordsInOrder(input);
        }
        cellsComeBack(new String(input, UTF_8).replace("\0", "").split("\\|", -1));
    }

    private static void givesRecordsInOrder(byte[] input) throws IOException {
        try {
            assertThat(ParsedRecord.allIn(input, Format.CSV, TYPED, new ByteSize(256)))
                    .map(record -> record.raw().line())
                    .isSorted();
        } catch (MillraceException refused) {
            assertThat(refused).hasMessageContaining(ParsedRecord.STREAM);
        }
    }

    private static void cellsComeBack(String[] cells) throws IOException {
        List<List<Object>> rows = IntStream.range(0, cells.length)
                .mapToObj(i -> List.<Object>of("r" + i, cells[i], cells[(i + 1) % cells.length]))
                .toList();
        String csv = rows.stream()
                .map(row -> row.stream().map(cell -> written((String) cell)).collect(joining(",")))
                .collect(joining("\r\n", "row,a,b\r\n", ""));

        List<ParsedRecord> read = ParsedRecord.allIn(csv.getBytes(UTF_8), Format.CSV, TEXTS, ByteSize.kilobytes(64));

        assertThat(read).map(ParsedRecord::problem).containsOnlyNulls();
        assertThat(read).map(ParsedRecord::values).isEqualTo(rows);
    }

    /** In quotes where RFC 4180 needs them, and where an empty cell or a leading space could be dropped. */
    private static String written(String cell) {
        return cell.matches("[^ \",\r\n][^\",\r\n]*") ? cell : '"' + cell.replace("\"", "\"\"") + '"';
    }
}
