package dev.millrace.database.postgres;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.database.DatabaseFixture;
import dev.millrace.schemas.MillraceException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class OwnTablesIT extends DatabaseFixture {
    OwnTablesIT() {
        super(PostgresServer.shared());
    }

    private void migrate(List<String> migrations) throws SQLException {
        try (Connection connection = database.database().connect()) {
            connection.setAutoCommit(false);
            OwnTables.migrate(new SqlSession(connection), migrations);
            connection.commit();
        }
    }

    @Test
    void laterReleaseMigratesOnceKeepsTheRowsAndShutsOutThisOne() throws SQLException {
        migrate(OwnTables.MIGRATIONS);
        database.execute("insert into millrace_offsets (pipeline, topic_id, partition) values ('p', 'id', 0)");
        List<String> later = new ArrayList<>(OwnTables.MIGRATIONS);
        later.add("alter table millrace_offsets add column added integer default 7");

        migrate(later);
        migrate(later);

        assertThat(database.rows("select pipeline, added from millrace_offsets"))
                .containsExactly("p|7");
        assertThatThrownBy(() -> migrate(OwnTables.MIGRATIONS))
                .isInstanceOf(MillraceException.class)
                .hasMessageContaining("millrace_meta");
    }

    @Test
    void firstVersionIsUpgradedUnderAPublicationAndKeepsItsRejects() throws SQLException {
        migrate(OwnTables.MIGRATIONS.subList(0, 1));
        database.execute("""
                insert into millrace_offsets (pipeline, topic_id, partition, raw_topic_id) values ('p', 'id', 0, 'raw');
                insert into millrace_rejects (pipeline, stage, reason, detail, source, raw, layout) values ('p', '', '', '', '', 'x', '');
                create publication everything for all tables""");

        migrate(OwnTables.MIGRATIONS);

        assertThat(database.rows("select version from millrace_meta")).containsExactly("2");
        assertThat(database.rows("select batch_number from millrace_offsets")).containsExactly("-1");
        assertThat(database.rows("select id, replay_id from millrace_rejects")).containsExactly("1|null");
    }
}
