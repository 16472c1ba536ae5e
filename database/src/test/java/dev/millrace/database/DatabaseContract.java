package dev.millrace.database;

import org.junit.jupiter.api.Nested;

/**
 * What every {@link Database} must do. Each kind extends it in a class named {@code …IT}. Its parts know only the
 * interface and portable SQL.
 */
public abstract class DatabaseContract {
    protected abstract DatabaseServer server();

    @Nested
    class Transactions extends TransactionContract {
        Transactions() {
            super(DatabaseContract.this.server());
        }
    }

    @Nested
    class Values extends ValueContract {
        Values() {
            super(DatabaseContract.this.server());
        }
    }

    @Nested
    class Upserts extends UpsertContract {
        Upserts() {
            super(DatabaseContract.this.server());
        }
    }

    @Nested
    class Tables extends TableContract {
        Tables() {
            super(DatabaseContract.this.server());
        }
    }

    @Nested
    class Replays extends ReplayContract {
        Replays() {
            super(DatabaseContract.this.server());
        }
    }

    @Nested
    class Ledger extends LedgerReaderContract {
        Ledger() {
            super(DatabaseContract.this.server());
        }
    }

    @Nested
    class Setup extends SetupContract {
        Setup() {
            super(DatabaseContract.this.server());
        }
    }

    @Nested
    class Queries extends QueryContract {
        Queries() {
            super(DatabaseContract.this.server());
        }
    }
}
