package dev.millrace.database.postgres;

import dev.millrace.database.DatabaseContract;
import dev.millrace.database.DatabaseServer;

class PostgresContractIT extends DatabaseContract {
    @Override
    protected DatabaseServer server() {
        return PostgresServer.shared();
    }
}
