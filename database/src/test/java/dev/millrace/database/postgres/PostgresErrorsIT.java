package dev.millrace.database.postgres;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.database.Database;
import dev.millrace.database.DatabaseFixture;
import dev.millrace.database.SqlDialect;
import dev.millrace.runtime.Outage;
import dev.millrace.schemas.MillraceException;
import java.sql.SQLException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Errors as the server raises them. */
class PostgresErrorsIT extends DatabaseFixture {

    PostgresErrorsIT() {
        super(PostgresServer.shared());
    }

    @ParameterizedTest
    @CsvSource({
        "22P02, BAD_VALUE, false",
        "23505, REFUSED, false",
        "40P01, TRANSIENT, true",
        "42501, TRANSIENT, true",
        "53100, TRANSIENT, true",
        "53300, UNREACHABLE, true",
        "57014, TIMEOUT, true",
        "57P01, UNREACHABLE, true"
    })
    void errorIsSortedByItsState(String state, SqlDialect.ErrorKind kind, boolean mayPass) {
        Database target = database.database();

        assertThatThrownBy(() -> target.runSetup("do $$ begin raise 'no' using errcode = '" + state + "'; end $$"))
                .isInstanceOfSatisfying(SQLException.class, e -> {
                    assertThat(target.dialect().classify(e)).isEqualTo(kind);
                    assertThat(target.explain("try", e))
                            .isExactlyInstanceOf(mayPass ? Outage.class : MillraceException.class);
                });
    }
}
