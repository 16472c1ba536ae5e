package dev.millrace.database.postgres;

import static java.util.stream.Collectors.joining;

import dev.millrace.database.KeyedQuery;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.pipeline.LookupSpec;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Types;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.postgresql.jdbc.PgStatement;

/**
 * A lookup's SQL, in which {@code :keys} and each {@code :keys.FIELD} is one array.
 *
 * @param parts for each parameter, which part of the key it takes
 */
record PostgresKeyedQuery(String jdbc, List<Integer> parts, Duration timeout) implements KeyedQuery {
    /** Quoted text and comments come first, so that nothing inside them is taken for a parameter. */
    private static final Pattern TOKEN = Pattern.compile(
            "\\b[eE]'(?:[^'\\\\]++|\\\\.)*+'|'[^']*+'|\"[^\"]*+\"|--[^\\n]*+|/\\*.*?\\*/|(?<dollars>\\$\\w*\\$).*?\\k<dollars>|::|\\?"
                    + "|(?<keys>:keys\\b(?:\\.(?<field>\\w+))?)",
            Pattern.DOTALL | Pattern.UNICODE_CHARACTER_CLASS);

    /** With {@code typed} each array has its field's type, and otherwise the server infers one from where it is used. */
    static PostgresKeyedQuery of(LookupSpec spec, String sql, boolean typed) {
        List<Integer> parts = new ArrayList<>();
        Matcher tokens = TOKEN.matcher(sql);
        String jdbc = tokens.replaceAll(token -> {
            if (tokens.group("keys") == null) {
                return token.group().equals("?") ? "??" : Matcher.quoteReplacement(token.group());
            }
            int part = partNamed(spec, tokens.group("field"));
            parts.add(part);
            return typed
                    ? "cast(? as " + PostgresTypes.nameOf(spec.key().get(part).type()) + "[])"
                    : "?";
        });
        if (parts.isEmpty()) {
            throw spec.error("the query must use :keys, as in: where id = any(:keys)");
        }
        return new PostgresKeyedQuery(jdbc, List.copyOf(parts), spec.limits().timeout());
    }

    private static int partNamed(LookupSpec spec, @Nullable String field) {
        int part =
                field != null ? Column.indexOf(spec.key(), field) : spec.key().size() == 1 ? 0 : -1;
        if (part < 0) {
            throw spec.error("name the key's fields in the query as "
                    + spec.key().stream()
                            .map(column -> ":keys." + column.name())
                            .collect(joining(", ")));
        }
        return part;
    }

    @Override
    public PreparedStatement prepare(Connection connection, List<List<Object>> keys) throws SQLException {
        PreparedStatement statement = connection.prepareStatement(jdbc);
        statement.unwrap(PgStatement.class).setQueryTimeoutMs(timeout.toMillis());
        for (int i = 0; i < parts.size(); i++) {
            int part = parts.get(i);
            String array = keys.stream()
                    .map(key -> PostgresTypes.arrayElement(FieldType.text(key.get(part))))
                    .collect(joining(",", "{", "}"));
            statement.setObject(i + 1, array, Types.OTHER);
        }
        return statement;
    }
}
