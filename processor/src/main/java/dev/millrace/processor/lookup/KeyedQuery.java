package dev.millrace.processor.lookup;

import static java.util.stream.Collectors.joining;

import dev.millrace.api.Key;
import dev.millrace.runtime.database.SqlTypes;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.pipeline.LookupSpec;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Types;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A lookup's SQL, with {@code :keys} and {@code :keys.FIELD} turned into parameters. Keys never become part of the text.
 *
 * @param parts for each parameter, which part of the key it takes
 */
record KeyedQuery(String jdbc, List<Integer> parts) {
    /** Quoted text and comments come first, so that nothing inside them is taken for a parameter. */
    private static final Pattern TOKEN = Pattern.compile(
            "\\b[eE]'(?:[^'\\\\]++|\\\\.)*+'|'[^']*+'|\"[^\"]*+\"|--[^\\n]*+|/\\*.*?\\*/|(?<dollars>\\$\\w*\\$).*?\\k<dollars>|::|\\?"
                    + "|(?<keys>:keys\\b(?:\\.(?<field>\\w+))?)",
            Pattern.DOTALL | Pattern.UNICODE_CHARACTER_CLASS);

    /** With {@code typed} each array has its field's type, and otherwise the server infers one from where it is used. */
    static KeyedQuery of(LookupSpec spec, String sql, boolean typed) {
        List<Integer> parts = new ArrayList<>();
        Matcher tokens = TOKEN.matcher(sql);
        String jdbc = tokens.replaceAll(token -> {
            if (tokens.group("keys") == null) {
                return token.group().equals("?") ? "??" : Matcher.quoteReplacement(token.group());
            }
            int part = partNamed(spec, tokens.group("field"));
            parts.add(part);
            return typed ? "cast(? as " + SqlTypes.nameOf(spec.key().get(part).type()) + "[])" : "?";
        });
        if (parts.isEmpty()) {
            throw spec.error("the query must use :keys, as in: where id = any(:keys)");
        }
        return new KeyedQuery(jdbc, List.copyOf(parts));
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

    PreparedStatement prepare(Connection connection, List<Key> keys) throws SQLException {
        PreparedStatement statement = connection.prepareStatement(jdbc);
        for (int i = 0; i < parts.size(); i++) {
            int part = parts.get(i);
            String array = keys.stream()
                    .map(key ->
                            SqlTypes.arrayElement(FieldType.text(key.values().get(part))))
                    .collect(joining(",", "{", "}"));
            statement.setObject(i + 1, array, Types.OTHER);
        }
        return statement;
    }
}
