package dev.millrace.processor.lookup;

import dev.millrace.api.Key;
import dev.millrace.processor.enrich.CallFailure;
import dev.millrace.processor.enrich.LookupAnswer;
import dev.millrace.processor.enrich.LookupBackend;
import dev.millrace.processor.enrich.LookupKeys;
import dev.millrace.processor.enrich.SampleLookup;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.pipeline.LookupSpec;
import dev.millrace.schemas.pipeline.Pipeline;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Makes a pipeline's lookups for real, with the keys of sample rows. */
public final class LookupCheck {
    private final Pipeline pipeline;
    private final List<@Nullable Object[]> rows;
    private final QuerySession database;
    private final Warnings warnings;

    /** A query in the caller's transaction, so that it sees what the setup script made and is undone with it. */
    private record QueryInTransaction(SqlQuery query, QuerySession session) implements LookupBackend.Remote {
        @Override
        public CompletableFuture<Map<Key, LookupAnswer>> call(List<Key> keys) {
            try {
                Connection connection = session.connection();
                Savepoint before = connection.setSavepoint();
                try {
                    return CompletableFuture.completedFuture(query.run(connection, keys));
                } finally {
                    connection.rollback(before);
                }
            } catch (SQLException e) {
                throw new CallFailure(CallFailure.Kind.ERROR, session.dialect().message(e));
            }
        }

        @Override
        public void close() {}
    }

    /**
     * Calls nothing yet.
     *
     * @param rows as wide as the pipeline's; what the lookups find is put in them
     * @param database a connection to the pipeline's database, in a transaction
     */
    public LookupCheck(Pipeline pipeline, List<@Nullable Object[]> rows, QuerySession database, Warnings warnings) {
        this.pipeline = pipeline;
        this.rows = rows;
        this.database = database;
        this.warnings = warnings;
    }

    /**
     * Tries a lookup, after those that come before it, and returns a key that it found. Finding none is a failure if a
     * call failed, or if it is a web service, which answers a wrong path as it does an absent key. Else it is a warning.
     */
    public Optional<String> find(LookupSpec spec) throws SQLException {
        Map<Key, LookupAnswer> answers;
        try (LookupBackend backend = open(spec)) {
            answers = new SampleLookup(pipeline, spec, backend, warnings).run(rows);
        }
        Optional<Map.Entry<Key, LookupAnswer>> found = first(answers, LookupAnswer.Found.class);
        if (found.isEmpty()) {
            complain(spec, answers);
        }
        return found.map(entry -> LookupKeys.quote(entry.getKey()));
    }

    private LookupBackend open(LookupSpec spec) throws SQLException {
        if (spec.service() instanceof LookupSpec.Sql sql && sql.url() == null) {
            return new QueryInTransaction(new SqlQuery(spec, QueryCheck.run(spec, sql.query(), database)), database);
        }
        return LookupBackends.openOutsideDatabase(spec, warnings);
    }

    private void complain(LookupSpec spec, Map<Key, LookupAnswer> answers) {
        String lookup = "the lookup " + spec.name();
        if (answers.isEmpty()) {
            warnings.once(lookup + " was not tried, since the sample gives it no key");
            return;
        }
        String where = spec.service() instanceof LookupSpec.Http http
                ? " at " + http.secrets().hide(http.url().text().replaceFirst("\\?.*", ""))
                : "";
        Map.Entry<Key, LookupAnswer> shown = first(answers, LookupAnswer.Failed.class)
                .or(() -> first(answers, LookupAnswer.Miss.class))
                .orElseThrow();
        String key = LookupKeys.quote(shown.getKey());
        if (shown.getValue() instanceof LookupAnswer.Failed failed) {
            throw new MillraceException(lookup + where + " fails for the key " + key + ": " + failed.why());
        }
        String detail = ((LookupAnswer.Miss) shown.getValue()).detail();
        String nothing = "%s%s found none of the sample's keys (%d tried), such as %s%s"
                .formatted(lookup, where, answers.size(), key, detail.isEmpty() ? "" : ": " + detail);
        if (spec.service() instanceof LookupSpec.Http) {
            throw new MillraceException(nothing);
        }
        warnings.once(nothing);
    }

    private static Optional<Map.Entry<Key, LookupAnswer>> first(
            Map<Key, LookupAnswer> answers, Class<? extends LookupAnswer> kind) {
        return answers.entrySet().stream()
                .filter(entry -> kind.isInstance(entry.getValue()))
                .findFirst();
    }
}
