package dev.millrace.database;

import static dev.millrace.database.DirectSink.row;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.millrace.runtime.Outage;
import dev.millrace.schemas.pipeline.LookupSpec;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.pipeline.SinkSpec;
import dev.millrace.schemas.topic.Batch;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Lookups' queries, and how errors are sorted and worded. */
abstract class QueryContract extends DatabaseFixture {
    private static final String PASSWORD = "open-sesame";

    QueryContract(DatabaseServer server) {
        super(server);
    }

    private List<String> lookUp(String sql, String timeout, List<String> keys) throws SQLException {
        LookupSpec spec = pipeline(yaml("id: text", "{table: t}")
                        + "\nenrich: {x: {key: id, fields: {n: long}, timeout: %s, sql: \"%s\"}}"
                                .formatted(timeout, sql))
                .lookups()
                .get(0);
        KeyedQuery query = database.database().dialect().keyedQueries(spec, sql).get(0);
        try (Connection connection = database.database().connect();
                PreparedStatement statement = query.prepare(
                        connection,
                        keys.stream().map(key -> List.<Object>of(key)).toList());
                ResultSet result = statement.executeQuery()) {
            List<String> found = new ArrayList<>();
            while (result.next()) {
                found.add(result.getString(1));
            }
            return found;
        }
    }

    private void assertKind(Throwable error, SqlDialect.ErrorKind kind) {
        assertThat(error)
                .isInstanceOfSatisfying(
                        SQLException.class,
                        e -> assertThat(database.database().dialect().classify(e))
                                .isEqualTo(kind));
    }

    @Test
    void keysStayTextAndFindOnlyTheirOwnRows() throws SQLException {
        List<String> keys = List.of(
                "x'; drop table t; --",
                "' or '1'='1",
                "\\",
                "a\",\"b",
                "{a,b}",
                "NULL",
                "",
                " a",
                "?",
                ":keys",
                "%",
                "é\n");
        sink("id: text", "{table: t}")
                .write(Stream.concat(keys.stream(), Stream.of("a", "b"))
                        .map(DirectSink::row)
                        .toArray(Batch.Row[]::new));
        String sql = "select id from t where " + server.isAmongKeys("id");

        assertThat(lookUp(sql, "1m", keys)).containsExactlyInAnyOrderElementsOf(keys);
        assertThat(database.count("t")).isEqualTo(keys.size() + 2);
    }

    @Test
    void quotedTextAndCommentsHoldNoParameters() throws SQLException {
        sink("id: text", "{table: t}").write(row("a"));

        assertThat(lookUp(
                        "select ':keys ?' /* :keys ? */ from t where " + server.isAmongKeys("id"), "1m", List.of("a")))
                .containsExactly(":keys ?");
        assertThatThrownBy(() -> lookUp("select ':keys' from t", "1m", List.of("a")))
                .hasMessageContaining("must use :keys");
    }

    @Test
    void queryThatOutlastsItsTimeoutIsATimeout() {
        sink("id: text", "{table: t}").write(row("a"));
        String sql = "select id from t where " + server.isAmongKeys("id") + " and " + server.slowCondition();

        assertKind(catchThrowable(() -> lookUp(sql, "500ms", List.of("a"))), SqlDialect.ErrorKind.TIMEOUT);
    }

    @Test
    void wrongStatementIsRefusedInOneLine() {
        Throwable error = catchThrowable(
                () -> lookUp("select id from nowhere where " + server.isAmongKeys("id"), "1m", List.of("a")));

        assertKind(error, SqlDialect.ErrorKind.REFUSED);
        assertThat(database.database().dialect().message((SQLException) error))
                .contains("nowhere")
                .hasLineCount(1);
    }

    @Test
    void suggestedQueryShowsTheFirstRows() {
        Pipeline pipeline = pipeline(yaml("id: long", "{table: Trips}"));
        sink(pipeline).write(row(1L), row(2L), row(3L));

        String sql = database.database()
                .dialect()
                .selectFirst(2, pipeline.sinks(SinkSpec.Table.class).get(0));

        assertThat(database.rows(sql)).hasSize(2);
    }

    @Test
    void serverThatIsAwayIsAnOutageWhoseTextHasNoPassword() throws IOException {
        // A socket that is bound and does not listen keeps its port, and refuses connections.
        try (Socket closed = new Socket()) {
            closed.bind(new InetSocketAddress(InetAddress.getAllByName("127.0.0.1")[0], 0));
            String address = "127.0.0.1:" + closed.getLocalPort();
            Optional<String> url = server.urlAt(address, PASSWORD);
            assumeTrue(url.isPresent(), "this kind of database has no server");
            database = new ScratchDatabase(url.get());
            Database away = database.database();

            Throwable refusal = catchThrowable(away::connect);

            assertKind(refusal, SqlDialect.ErrorKind.UNREACHABLE);
            assertThat(List.of(
                            away.toString(),
                            away.jdbcUrl(),
                            away.preferringPrimary().toString()))
                    .allSatisfy(text -> assertThat(text).contains(address).doesNotContain(PASSWORD));
            assertThat(List.<Throwable>of(
                            away.explain("connect", (SQLException) refusal),
                            catchThrowable(() -> sink("id: long", "{table: t}")),
                            catchThrowable(this::ledger)))
                    .allSatisfy(error -> {
                        assertThat(error).isInstanceOf(Outage.class).hasMessageContaining(address);
                        StringWriter trace = new StringWriter();
                        error.printStackTrace(new PrintWriter(trace));
                        assertThat(trace.toString()).doesNotContain(PASSWORD);
                    });
        }
    }
}
