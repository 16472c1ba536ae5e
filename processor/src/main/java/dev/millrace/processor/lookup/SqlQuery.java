package dev.millrace.processor.lookup;

import dev.millrace.api.Key;
import dev.millrace.database.KeyedQuery;
import dev.millrace.processor.enrich.CallFailure;
import dev.millrace.processor.enrich.KeySpellings;
import dev.millrace.processor.enrich.LookupAnswer;
import dev.millrace.schemas.field.FieldReader;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.pipeline.LookupSpec;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Runs a lookup's query, and gives each row to the key for which the database returned it.
 *
 * <p>A row may spell its key differently: {@code char(4)} pads it, {@code citext} has its own case, and an integer has
 * no leading zeros. Such a row belongs to the one key in the query that it resembles. Where several keys resemble each
 * other, those that have no row of their own are asked again apart, so that the database decides.
 */
final class SqlQuery {
    private static final int MAX_ROWS_PER_KEY = 100;

    private final LookupSpec spec;
    private final KeyedQuery query;
    private final List<FieldReader> readers;
    private final boolean keyHasText;

    /** Whether the query returns rows only for its keys. Null until that has mattered. */
    private volatile @Nullable Boolean selective;

    SqlQuery(LookupSpec spec, KeyedQuery query) {
        this.spec = spec;
        this.query = query;
        this.readers = spec.matchAndFields().stream().map(FieldReader::new).toList();
        this.keyHasText = spec.key().stream().anyMatch(column -> column.type() == FieldType.TEXT);
    }

    Map<Key, LookupAnswer> run(Connection connection, List<Key> keys) throws SQLException {
        Map<Key, LookupAnswer> answers = fetch(connection, keys);
        if (!keyHasText || answers.isEmpty() || answers.keySet().containsAll(keys)) {
            return answers;
        }
        Map<List<String>, Key> returned = new HashMap<>();
        answers.keySet().forEach(key -> returned.putIfAbsent(KeySpellings.loose(key), key));
        Map<List<String>, List<Key>> alike = new HashMap<>();
        for (Key key : keys) {
            List<String> look = KeySpellings.loose(key);
            if (returned.containsKey(look)) {
                alike.computeIfAbsent(look, unused -> new ArrayList<>(1)).add(key);
            }
        }
        alike.values().removeIf(answers.keySet()::containsAll);
        if (alike.isEmpty() || !isSelective(connection)) {
            return answers;
        }
        List<List<Key>> rounds = new ArrayList<>();
        alike.forEach((look, group) -> {
            if (group.size() == 1) {
                answers.put(group.get(0), answers.get(returned.get(look)));
            } else {
                spread(group.stream().filter(key -> !answers.containsKey(key)).toList(), rounds);
            }
        });
        Set<Key> asked = new HashSet<>(keys);
        answers.keySet().removeIf(key -> !asked.contains(key) && alike.containsKey(KeySpellings.loose(key)));
        for (List<Key> round : rounds) {
            run(connection, round).forEach(answers::putIfAbsent);
        }
        return answers;
    }

    /** Puts each key in a round of its own. */
    private static void spread(List<Key> keys, List<List<Key>> rounds) {
        for (int i = 0; i < keys.size(); i++) {
            if (i == rounds.size()) {
                rounds.add(new ArrayList<>());
            }
            rounds.get(i).add(keys.get(i));
        }
    }

    private boolean isSelective(Connection connection) throws SQLException {
        Boolean known = selective;
        if (known == null) {
            try (PreparedStatement statement = prepare(connection, List.of())) {
                known = !statement.executeQuery().next();
            }
            selective = known;
        }
        return known;
    }

    private PreparedStatement prepare(Connection connection, List<Key> keys) throws SQLException {
        PreparedStatement statement =
                query.prepare(connection, keys.stream().map(Key::values).toList());
        statement.setMaxRows(keys.size() * MAX_ROWS_PER_KEY + 1);
        return statement;
    }

    private Map<Key, LookupAnswer> fetch(Connection connection, List<Key> keys) throws SQLException {
        try (PreparedStatement statement = prepare(connection, keys)) {
            return read(statement.executeQuery(), keys.size() * MAX_ROWS_PER_KEY);
        }
    }

    private Map<Key, LookupAnswer> read(ResultSet rows, int maxRows) throws SQLException {
        int[] columns = new int[readers.size()];
        for (int i = 0; i < columns.length; i++) {
            columns[i] = rows.findColumn(readers.get(i).field().from());
        }
        CallResults results = new CallResults(spec);
        for (int count = 1; rows.next(); count++) {
            if (count > maxRows) {
                throw new CallFailure(
                        CallFailure.Kind.ERROR, "the query returns more than " + MAX_ROWS_PER_KEY + " rows a key");
            }
            @Nullable Object[] texts = new Object[columns.length];
            for (int i = 0; i < columns.length; i++) {
                texts[i] = rows.getString(columns[i]);
            }
            results.add(texts, CallResults.convert(readers, texts));
        }
        return results.answers();
    }
}
