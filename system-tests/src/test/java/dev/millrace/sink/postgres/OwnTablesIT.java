package dev.millrace.sink.postgres;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.schemas.MillraceException;
import dev.millrace.system.harness.ProjectFixture;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class OwnTablesIT extends ProjectFixture {
    private void migrate(List<String> migrations) throws SQLException {
        Sql sql = Sql.connect(database.url());
        project.closing(sql::abort);
        OwnTables.migrate(sql, migrations);
        sql.connection().commit();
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
}
