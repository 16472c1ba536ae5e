package dev.millrace.system.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.math.Quantiles;
import dev.millrace.system.harness.Services;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;

class LookupBenchmark extends BenchmarkFixture {
    private static final double ONE_AT_A_TIME = 1000.0 / DriverService.MILLIS;
    private static final double LIMIT = 32 * ONE_AT_A_TIME;

    @Test
    void sqlLookupAgainstOneCallARecord() throws Exception {
        Reports reports = new Reports(200_000, 0, 0);
        double rate = measure(run -> {
            run.database.execute("""
                    create function find(ids text[]) returns table (vehicle_id text, driver text) language sql as $$
                        select pg_sleep(0.06); select id, 'driver of ' || id from unnest(ids) id $$""");
            reports.writeCsv(run.project.directory.resolve("in.csv"));
            run.project.define(Reports.RECORD_AND_ORDER + """
                    sources: [{file: in.csv}]
                    enrich: {driver: {sql: "select * from find(:keys)", key: vehicle_id, fields: {driver: text}}}""");
            run.start(() -> run.project.command("run"));
            run.awaitExit();
            reports.checkAll(run.database, DriverService.IS_RIGHT);
            return run.result().figure();
        });
        report("sql lookup: %,.0f rows/s, %,.0f times one call a record", rate, rate / ONE_AT_A_TIME);
    }

    @Test
    void httpLookupAgainstItsLimit() throws Exception {
        double manyKeys = httpRate(15_000, "vehicle_id", "/{vehicle_id}'");
        double oneKey = httpRate(15_000, "fleet", "/{vehicle_id}'");
        double batched = httpRate(1_500_000, "fleet", "', batch: 500");
        report(
                "http lookup: %,.0f rows/s, %.2f of the limit; with one record.key, %.2f",
                manyKeys, manyKeys / LIMIT, oneKey / LIMIT);
        report("batch of 500: %,.0f rows/s, %.0f times that", batched, batched / manyKeys);
    }

    /** Every record has a lookup key of its own. */
    private static double httpRate(int records, String recordKey, String afterUrl) throws Exception {
        return measure(run -> {
            DriverService service = run.project.closing(new DriverService());
            run.project.append(
                    "in.csv",
                    Stream.concat(
                            Stream.of("fleet,vehicle_id"),
                            IntStream.range(0, records).mapToObj(i -> "f,v" + i)));
            run.project.define("""
                    sources: [{file: in.csv}]
                    record: {key: %s, fields: {fleet: text, vehicle_id: text}}
                    enrich: {driver: {key: vehicle_id, fields: {driver: text}, concurrency: 32, http: '%s%s}}
                    sinks: [{table: t}]""".formatted(recordKey, service.url(), afterUrl));
            run.start(() -> run.project.command("run"));
            run.awaitExit();
            assertThat(run.database.count("t where " + DriverService.IS_RIGHT)).isEqualTo(records);
            assertThat(service.takeMostInFlight()).isBetween(1, 32);
            return run.result().figure();
        });
    }

    @Test
    void threeLookupsAgainstOne() throws Exception {
        double one = medianMillis(1);
        double three = medianMillis(3);
        report(
                "a lone record takes %.0f ms with one lookup and %.0f ms with three, %.2f times as long",
                one, three, three / one);
    }

    private static double medianMillis(int lookups) throws Exception {
        return measure(run -> {
            String url = run.project.closing(new DriverService()).url();
            run.project.define(IntStream.range(0, lookups)
                    .mapToObj(i -> "  l%d: {http: '%s/{id}', key: id, fields: {d%1$d: {type: text, from: driver}}}"
                            .formatted(i, url))
                    .collect(joining("\n", "record: {fields: {id: long}}\nsinks: [{table: t}]\nenrich:\n", "")));
            Services services = run.project.services().startProcessor().startSink();
            services.awaitThat(() -> services.health.notReady().isEmpty());
            List<Double> millis = new ArrayList<>();
            try (KafkaProducer<byte[], byte[]> client = run.project.cluster().producer(Map.of(), Map.of())) {
                for (int id = 1; id <= 40; id++) {
                    int count = id;
                    client.send(new ProducerRecord<>(
                                    run.project.name + ".raw", ("{\"id\":" + id + "}").getBytes(UTF_8)))
                            .get();
                    long sent = System.nanoTime();
                    services.awaitThat(() -> run.database.written() == count);
                    millis.add((run.commits.visibleAt(
                                            Long.parseLong(run.database.value("select xmin from t where id = " + id)))
                                    - sent)
                            / 1e6);
                }
            }
            return Quantiles.median().compute(millis);
        });
    }
}
