package dev.millrace.database.postgres;

import static dev.millrace.database.DirectSink.row;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.database.DatabaseFixture;
import dev.millrace.database.ScratchDatabase;
import dev.millrace.embedded.LeaseMode;
import dev.millrace.embedded.ServerLease;
import dev.millrace.runtime.Outage;
import dev.millrace.runtime.StopSignal;
import org.junit.jupiter.api.Test;

/** Which server a URL leads to. The driver takes one that starts read-only transactions for a standby. */
class ConnectionsIT extends DatabaseFixture {

    ConnectionsIT() {
        super(PostgresServer.shared());
    }

    private static PostgresUrl url(ScratchDatabase of) {
        return PostgresUrl.parse(of.url()).orElseThrow();
    }

    private static void makeReadOnly(ScratchDatabase target, boolean readOnly) {
        new ScratchDatabase(ServerLease.databaseUrl(url(target).hosts()))
                .execute("alter database " + url(target).database() + " set default_transaction_read_only = "
                        + readOnly);
    }

    private ScratchDatabase with(String parameter) {
        return new ScratchDatabase(database.url() + "?" + parameter);
    }

    private void write(long n) {
        sink("n: long", "{table: t}").write(row(n));
    }

    @Test
    void sinkFindsThePrimaryBeforeAndAfterASwitchover() {
        try (ServerLease lease = ServerLease.onDatabase(directory, LeaseMode.OWNER, 0, new StopSignal())) {
            ScratchDatabase first = database;
            String host = url(first).hosts();
            new ScratchDatabase(ServerLease.databaseUrl(lease.address()))
                    .execute("create database " + url(first).database());
            ScratchDatabase second = new ScratchDatabase(first.url().replace(host, lease.address()));
            database = new ScratchDatabase(first.url().replace(host, lease.address() + "," + host));

            makeReadOnly(second, true);
            write(1);

            makeReadOnly(first, true);
            makeReadOnly(second, false);
            write(2);

            assertThat(first.rows("select n from t")).containsExactly("1");
            assertThat(second.rows("select n from t")).containsExactly("2");
            assertThat(with("target_session_attrs=read-only").rows("select n from t"))
                    .containsExactly("1");
        }
    }

    @Test
    void replicaServesTheLedgerButNotTheSink() {
        write(1);
        makeReadOnly(database, true);

        assertThat(ledger().written()).isEqualTo(1);
        assertThatThrownBy(() -> write(2)).isInstanceOf(Outage.class).hasMessageContaining("primary");
        assertThatThrownBy(() -> with("target_session_attrs=read-write").execute("select 1"))
                .hasMessageContaining("primary");
    }

    @Test
    void channelBindingThatIsRequiredIsNotDoneWithout() {
        assertThatThrownBy(() -> with("channel_binding=require").execute("select 1"))
                .message()
                .containsIgnoringCase("channel binding");
    }
}
