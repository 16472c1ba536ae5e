package dev.millrace.system.database;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.database.OutcomeCounts;
import dev.millrace.system.harness.Child;
import dev.millrace.system.harness.ProjectFixture;
import dev.millrace.system.harness.Services;
import dev.millrace.system.harness.TcpProxy;
import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Faults that are nobody's row's fault. */
class SinkFaultsIT extends ProjectFixture {
    private int published;

    private void define(String sinks) {
        project.define(
                "sources: [{file: in.jsonl}]\nrecord: {key: n, fields: {n: long, slot: long}}\nsinks: [" + sinks + "]");
    }

    private void append(int count) {
        project.append(
                "in.jsonl", IntStream.range(0, count).mapToObj(i -> "{'n':" + published++ + ",'slot':" + i % 2 + "}"));
    }

    private Services startWithOneRow(String sinks) {
        append(1);
        define(sinks);
        Services services = project.services().produce().startProcessor().startSink();
        services.awaitSettled();
        return services;
    }

    private void assertEachOnce(Services services) {
        assertThat(services.awaitSettled().settled()).isEqualTo(new OutcomeCounts(published, 0, 0, 0));
        assertThat(database.value("select count(*), count(distinct n) from t")).isEqualTo(published + "|" + published);
    }

    private static void awaitTrouble(Services services, String words) {
        services.awaitThat(
                () -> services.health.notReady().getOrDefault("sink", "").contains(words));
    }

    @Test
    void outageAndLostRepliesToCommitAreWaitedOutWithNoDuplicate() throws IOException {
        TcpProxy relay = project.closing(new TcpProxy(database.url().hosts()));
        project.database = database.at(relay.address());
        Services services = startWithOneRow("{table: t}");

        relay.down = true;
        relay.cutAll();
        append(1000);
        services.produce();
        awaitTrouble(services, "cannot reach the database");

        relay.repliesToLose.set(3);
        relay.down = false;
        while (relay.repliesToLose.get() > 0) {
            append(1000);
            services.produce().awaitThat(() -> database.written() == published);
        }
        assertEachOnce(services);
        services.awaitThat(() -> services.health.notReady().isEmpty());
    }

    @ParameterizedTest
    @CsvSource({"53100, disk full", "42501, permission denied", "55P03, lock not available"})
    void errorThatIsNotAboutDataRejectsNothing(String state, String message) {
        Services services = startWithOneRow("{table: t}");
        database.execute("""
                create function fail() returns trigger language plpgsql as $$ begin raise '%s' using errcode = '%s'; end $$;
                create trigger fail before insert on t for each row execute function fail()""".formatted(message, state));
        append(100);
        services.produce();
        awaitTrouble(services, message);
        database.execute("drop trigger fail on t");
        assertEachOnce(services);
    }

    @Test
    void deadlockWithAnotherWriterIsRetried() throws SQLException {
        Services services = startWithOneRow("{table: t}, {table: a, upsert: [slot]}, {table: b, upsert: [slot]}");
        try (Connection other = database.url().connect();
                Statement statement = other.createStatement()) {
            other.setAutoCommit(false);
            // The side that has waited longer than its timeout looks for the deadlock, and is the one to lose.
            statement.execute("set deadlock_timeout = '1min'; update b set n = -1");
            append(1);
            services.produce()
                    .awaitThat(() -> database.count(
                                    "pg_stat_activity where datname = current_database() and wait_event = 'transactionid'")
                            > 0);
            statement.execute("update a set n = -1");
            other.commit();
        }
        assertEachOnce(services);
        assertThat(database.rows("select n from a union all select n from b")).containsExactly("1", "1");
    }

    @Test
    void sinkThatFreezesInATransactionBlocksNobodyForGoodAndWritesNothingTwice() throws SQLException {
        append(1000);
        define("{table: t}");
        database.execute("""
                create table t (n bigint, slot bigint);
                create function gate() returns trigger language plpgsql as 'begin perform pg_advisory_xact_lock_shared(1); return null; end';
                create trigger gate after insert on t for each statement execute function gate()""");
        Services services = project.services().produce().startProcessor();
        Child frozen;
        try (Connection gate = database.url().connect()) {
            gate.createStatement().execute("select pg_advisory_lock(1)");
            frozen = project.command("sink");
            frozen.awaitThat(() ->
                    database.count("pg_stat_activity where datname = current_database() and wait_event = 'advisory'")
                            > 0);
            frozen.signal("STOP");
        }
        assertEachOnce(services.startSink());

        frozen.signal("CONT");
        services.awaitThat(() -> project.cluster()
                .admin(admin -> admin
                                .describeConsumerGroups(List.of(project.name + ".sink"))
                                .all()
                                .get()
                                .get(project.name + ".sink")
                                .members()
                                .stream()
                                .filter(member ->
                                        !member.assignment().topicPartitions().isEmpty())
                                .count()
                        == 2));
        append(1000);
        assertEachOnce(services.produce());
        assertThat(frozen.isAlive()).isTrue();
    }
}
