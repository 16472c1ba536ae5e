package dev.millrace.database;

import static dev.millrace.database.DirectSink.row;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.schemas.MillraceException;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The setup script, and the dry run that {@code check} makes. */
abstract class SetupContract extends DatabaseFixture {

    SetupContract(DatabaseServer server) {
        super(server);
    }

    @Test
    void setupScriptRunsEveryStatement() throws SQLException {
        database.database().runSetup("""
                create table notes (note varchar(20));
                -- A comment; it's no statement.
                insert into notes values ('a; {b} ? ''c''.');
                """);

        assertThat(database.rows("select note from notes")).containsExactly("a; {b} ? 'c'.");
    }

    @Test
    void setupScriptThatFailsLeavesNoRowsAndIsAMistake() {
        database.execute("create table t (id bigint)");
        Database target = database.database();

        assertThatThrownBy(() -> target.runSetup("insert into t values (1); insert into nowhere values (2)"))
                .isInstanceOfSatisfying(
                        SQLException.class,
                        e -> assertThat(target.explain("run setup.sql", e))
                                .isExactlyInstanceOf(MillraceException.class)
                                .hasMessageContainingAll("run setup.sql", "nowhere"));

        assertThat(database.count("t")).isZero();
    }

    @Test
    void dryRunCreatesNoTable() throws SQLException {
        dryRun(pipeline(yaml("id: long", "{table: t, upsert: [id]}")));

        assertThat(database.tables()).isEmpty();
    }

    @Test
    void dryRunAddsNoColumnAndItsScriptIsSeenOnlyByItself() throws SQLException {
        sink("id: long", "{table: t}").write(row(1L));
        List<String> before = database.rows("select * from t");

        try (DryRun run = database.database().openDryRun();
                Statement statement = run.connection().createStatement()) {
            assertThat(run.runSetup("delete from t")).isTrue();
            run.prepare(pipeline(yaml("id: long, added: text", "{table: t}")));
            assertThat(statement.executeQuery("select id from t").next()).isFalse();
        }

        assertThat(database.rows("select * from t")).isEqualTo(before);
    }

    @Test
    void dryRunLeavesOutAScriptThatCommits() throws SQLException {
        database.execute("create table t (id bigint)");

        try (DryRun run = database.database().openDryRun()) {
            assertThat(run.runSetup("insert into t values (1); commit;")).isFalse();
        }

        assertThat(database.count("t")).isZero();
    }

    @Test
    void dryRunFailsWhereTheSinkWould() {
        database.execute("create table t (id bigint)");

        assertThatThrownBy(() -> dryRun(pipeline(yaml("id: long, b: text", "{table: t}"))))
                .hasMessageContaining("b: there is no such column");
    }
}
