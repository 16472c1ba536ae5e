package dev.millrace.database.postgres;

import dev.millrace.database.SetupScript;
import dev.millrace.schemas.MillraceException;
import java.sql.SQLException;
import java.util.List;

/** Millrace's own tables, which all the pipelines in a database share. */
final class OwnTables {
    /** Taken by every transaction that creates or alters tables. A holder that freezes loses it. The number spells "millrace". */
    static final String SETUP_LOCK =
            "set local idle_in_transaction_session_timeout = '30s'; select pg_advisory_xact_lock(7883951835720016741)";

    /** Each script takes the tables from one version to the next. A script that has been released never changes. */
    static final List<String> MIGRATIONS = List.of("""
            create table millrace_meta (version integer not null);
            insert into millrace_meta values (0);

            create table millrace_offsets (
                pipeline text not null,
                topic_id text not null,
                partition integer not null,
                next_offset bigint not null default 0,
                written bigint not null default 0,
                rejected bigint not null default 0,
                skipped bigint not null default 0,
                late bigint not null default 0,
                raw_topic_id text not null default '',
                raw_offset bigint not null default 0,
                pending bigint not null default 0,
                replaying bigint not null default 0,
                primary key (pipeline, topic_id, partition)
            ) with (fillfactor = 20);

            create table millrace_rejects (
                id bigint generated always as identity primary key,
                pipeline text not null,
                rejected_at timestamptz not null default now(),
                stage text not null,
                reason text not null,
                detail text not null,
                key text,
                source text not null,
                raw bytea not null,
                layout text not null
            );

            create table millrace_gaps (
                pipeline text not null,
                key text not null,
                first_missing bigint not null,
                last_missing bigint not null,
                noticed_at timestamptz not null default now(),
                partition integer not null,
                id bigint not null,
                primary key (pipeline, partition, id)
            )""", """
            alter table millrace_offsets
                add column generation integer not null default 0,
                add column batch_number bigint not null default 0,
                add column unfinished bigint not null default 0;
            update millrace_offsets set batch_number = -1 where raw_topic_id <> '';

            alter table millrace_meta add primary key (version);

            alter table millrace_rejects add column replay_id bigint, add column record_id bigint;
            create index on millrace_rejects (replay_id) where replay_id is not null;
            create index on millrace_rejects (record_id) where record_id is not null;

            create table millrace_replays (
                id bigint generated always as identity primary key,
                pipeline text not null,
                parked_at timestamptz not null default now(),
                replays bigint[] not null,
                awaited bigint[] not null,
                address text not null,
                batch bytea not null
            );

            create table millrace_tables (pipeline text, name text, primary key (pipeline, name))""");

    private OwnTables() {}

    /** The version of the tables; zero if there are none. */
    static int version(SqlSession sql, int known) throws SQLException {
        int version = sql.isTrue("select to_regclass('millrace_meta') is not null")
                ? sql.query("select max(version) from millrace_meta", row -> row.getInt(1))
                        .get(0)
                : 0;
        if (version > known) {
            throw MillraceException.newerFormat("millrace_meta", version, known);
        }
        return version;
    }

    /** Brings the tables up to date, in the caller's transaction, which must hold {@link SetupScript#LOCK}. */
    static void migrate(SqlSession sql, List<String> migrations) throws SQLException {
        int found = version(sql, migrations.size());
        if (found == migrations.size()) {
            return;
        }
        try {
            for (String script : migrations.subList(found, migrations.size())) {
                sql.execute(script);
            }
            // Last of all, since a publication allows no update until the table has its key.
            sql.update("update millrace_meta set version = ?", migrations.size());
        } catch (SQLException e) {
            throw PostgresErrors.hasState(e, "42501", "3F000") ? explainDenial(found, e) : e;
        }
    }

    private static SQLException explainDenial(int found, SQLException e) {
        String tables = "Millrace's own tables (millrace_offsets, millrace_rejects and others)";
        String advice = found == 0
                ? "%s go in the first schema of the search path. Grant the role CREATE there, or name a schema of its own in database.url, as in ?currentSchema=millrace,public"
                : "%s must be upgraded. Start once as their owner, with CREATE on their schema, and grant this role the new ones";
        return new SQLException(PostgresErrors.message(e) + ". " + advice.formatted(tables), e.getSQLState(), e);
    }
}
