package dev.millrace.schemas.pipeline;

import java.util.Optional;

/** A database's address, as its {@link DatabaseType} has read it. Its text holds no credentials, so printing it is safe. */
public interface DatabaseUrl {
    static Optional<DatabaseUrl> parse(String text) {
        return DatabaseType.all().stream()
                .flatMap(type -> type.parse(text).stream())
                .findFirst();
    }
}
