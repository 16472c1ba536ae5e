package dev.millrace.database.postgres;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.database.DatabaseFixture;
import dev.millrace.database.OutcomeCounts;
import dev.millrace.database.RandomValues;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.field.Json;
import dev.millrace.schemas.record.Layout;
import dev.millrace.schemas.record.Origin;
import dev.millrace.schemas.record.RawRecord;
import dev.millrace.schemas.topic.Batch;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.json.JsonMapper;

/** Random values for each type of column, through the real server and back. The JVM is in a zone behind UTC meanwhile. */
class EncodersIT extends DatabaseFixture {
    private record Case(FieldType field, String column, Function<Random, Object> values) {}

    private static final List<Case> CASES = List.of(
            new Case(FieldType.TEXT, "text", RandomValues::text),
            new Case(FieldType.TEXT, "varchar(50)", RandomValues::text),
            new Case(FieldType.LONG, "bigint", random -> random.nextLong() >> random.nextInt(64)),
            new Case(FieldType.LONG, "integer", random -> (long) random.nextInt()),
            new Case(FieldType.LONG, "smallint", random -> (long) (short) random.nextInt()),
            new Case(FieldType.LONG, "numeric", Random::nextLong),
            new Case(
                    FieldType.DOUBLE,
                    "double precision",
                    random -> Double.longBitsToDouble(random.nextLong() & ~(1L << 52))),
            new Case(FieldType.DOUBLE, "real", random -> (double) Float.intBitsToFloat(random.nextInt() & ~(1 << 23))),
            new Case(FieldType.DOUBLE, "numeric", random -> random.nextGaussian() * 1e-7),
            new Case(
                    FieldType.DECIMAL,
                    "numeric",
                    random -> new BigDecimal(
                            new BigInteger(random.nextInt(200), random).subtract(BigInteger.TEN),
                            random.nextInt(-20, 60))),
            new Case(
                    FieldType.DECIMAL,
                    "numeric(12,3)",
                    random -> BigDecimal.valueOf(random.nextInt(), random.nextInt(1, 4))),
            new Case(FieldType.BOOLEAN, "boolean", Random::nextBoolean),
            new Case(FieldType.TIMESTAMP, "timestamptz", RandomValues::instant),
            new Case(FieldType.TIMESTAMP, "timestamp", RandomValues::instant),
            new Case(
                    FieldType.DATE,
                    "date",
                    random -> LocalDate.ofInstant(RandomValues.instant(random), ZoneOffset.UTC)),
            new Case(FieldType.UUID, "uuid", random -> new UUID(random.nextLong(), random.nextLong())),
            new Case(FieldType.JSON, "json", random -> Json.of(Map.of(RandomValues.text(random), random.nextInt()))),
            new Case(FieldType.JSON, "jsonb", random -> Json.of(List.of(RandomValues.text(random)))));

    EncodersIT() {
        super(PostgresServer.shared());
    }

    @ParameterizedTest(name = "binary: {0}")
    @ValueSource(booleans = {true, false})
    void everyValueReadsBackEqual(boolean binary) throws SQLException {
        long seed = Long.getLong("seed", System.nanoTime());
        Random random = new Random(seed);
        // One column with no binary encoder turns the whole COPY to text.
        database.execute("create table t (_position bigint, last %s, %s)"
                .formatted(
                        binary ? "text" : "inet",
                        each(i -> "c" + i + " " + CASES.get(i).column())));
        String fields = each(i -> "c" + i + ": " + CASES.get(i).field()) + ", last: text";
        List<Batch.Row> rows = LongStream.range(0, 2000)
                .mapToObj(position -> new Batch.Row(
                        Arrays.copyOf(
                                CASES.stream()
                                        .map(each -> random.nextInt(20) == 0
                                                ? null
                                                : each.values().apply(random))
                                        .toArray(),
                                CASES.size() + 1),
                        position,
                        false,
                        new RawRecord(new Origin("test", Layout.JSON), position, new byte[0])))
                .toList();

        inAnotherZone(() -> assertThat(sink(fields, "{table: t}").write(rows.toArray(Batch.Row[]::new)))
                .isEqualTo(new OutcomeCounts(rows.size(), 0, 0, 0)));

        try (Connection connection = database.database().connect();
                ResultSet result = connection
                        .createStatement()
                        .executeQuery("select " + each(i -> "c" + i) + " from t order by _position")) {
            for (Batch.Row row : rows) {
                assertThat(result.next()).isTrue();
                for (int i = 0; i < CASES.size(); i++) {
                    assertThat(read(result, i))
                            .as("seed %d, %s", seed, CASES.get(i).column())
                            .isEqualTo(comparable(row.values()[i], CASES.get(i)));
                }
            }
        }
    }

    private static String each(IntFunction<String> text) {
        return IntStream.range(0, CASES.size()).mapToObj(text).collect(joining(", "));
    }

    private static Object read(ResultSet result, int index) throws SQLException {
        int column = index + 1;
        return result.getString(column) == null
                ? null
                : comparable(
                        switch (CASES.get(index).column()) {
                            case "timestamptz" ->
                                result.getObject(column, OffsetDateTime.class).toInstant();
                            case "timestamp" ->
                                result.getObject(column, LocalDateTime.class).toInstant(ZoneOffset.UTC);
                            case "date" -> result.getObject(column, LocalDate.class);
                            case "json", "jsonb" -> result.getString(column);
                            case "real" -> (double) result.getFloat(column);
                            default -> result.getObject(column);
                        },
                        CASES.get(index));
    }

    private static Object comparable(Object value, Case of) {
        if (value instanceof String json && of.field() == FieldType.JSON) {
            return new JsonMapper().readTree(json);
        }
        return value instanceof Number ? new BigDecimal(value.toString()).stripTrailingZeros() : value;
    }
}
