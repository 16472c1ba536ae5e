package dev.millrace.database;

import static dev.millrace.database.DirectSink.raw;
import static dev.millrace.database.DirectSink.row;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.field.Json;
import dev.millrace.schemas.topic.Batch;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import tools.jackson.databind.json.JsonMapper;

/** What is written reads back the same, from tables that Millrace creates. */
abstract class ValueContract extends DatabaseFixture {

    ValueContract(DatabaseServer server) {
        super(server);
    }

    private static Object any(FieldType type, Random random) {
        return switch (type) {
            case TEXT -> RandomValues.text(random);
            case LONG -> random.nextLong() >> random.nextInt(64);
            case DOUBLE -> Double.longBitsToDouble(random.nextLong() & ~(1L << 52));
            case DECIMAL -> BigDecimal.valueOf(random.nextLong() >> random.nextInt(64), random.nextInt(10));
            case BOOLEAN -> random.nextBoolean();
            case TIMESTAMP -> RandomValues.instant(random);
            case DATE -> LocalDate.ofInstant(RandomValues.instant(random), ZoneOffset.UTC);
            case UUID -> new UUID(random.nextLong(), random.nextLong());
            case JSON -> Json.of(Map.of(RandomValues.text(random), List.of(random.nextInt(), true)));
        };
    }

    private static Object comparable(FieldType type, Object value) {
        return value == null
                ? null
                : switch (type) {
                    case DECIMAL -> new BigDecimal(value.toString()).stripTrailingZeros();
                    case JSON -> JsonMapper.shared().readTree(value.toString());
                    case LONG, DATE, UUID -> value.toString();
                    case TEXT, DOUBLE, BOOLEAN, TIMESTAMP -> value;
                };
    }

    @ParameterizedTest
    @EnumSource(FieldType.class)
    void everyFieldTypeReadsBackEqual(FieldType type) {
        long seed = Long.getLong("seed", System.nanoTime());
        Random random = new Random(seed);
        Batch.Row[] rows = LongStream.range(0, 500)
                .mapToObj(id -> row(id, id % 20 == 0 ? null : any(type, random)))
                .toArray(Batch.Row[]::new);
        List<Object> written =
                Stream.of(rows).map(row -> comparable(type, row.values()[1])).toList();

        inAnotherZone(() -> sink("id: long, v: " + type, "{table: appended}, {table: upserted, upsert: [id]}")
                .write(rows));

        for (String table : List.of("appended", "upserted")) {
            assertThat(database.values("select v from " + table + " order by id"))
                    .map(row -> comparable(type, row.get(0)))
                    .as("seed %d, %s", seed, table)
                    .containsExactlyElementsOf(written);
        }
    }

    @Test
    void rowHasItsPositionAndWhetherItIsLate() {
        sink("id: long", "{table: t}")
                .write(
                        new Batch.Row(new Object[] {1L}, 7, false, raw(1, "")),
                        new Batch.Row(new Object[] {2L}, Long.MAX_VALUE, true, raw(2, "")));

        assertThat(database.values("select _position, _late from t order by id"))
                .map(Object::toString)
                .containsExactly("[7, false]", "[" + Long.MAX_VALUE + ", true]");
    }
}
