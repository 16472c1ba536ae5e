package dev.millrace.schemas.pipeline;

import java.util.List;
import java.util.Optional;
import java.util.ServiceLoader;

/** Reads one kind of database URL. A line in a module's {@code META-INF/services} registers it. */
public interface DatabaseType {
    static List<DatabaseType> all() {
        return ServiceLoader.load(DatabaseType.class, DatabaseType.class.getClassLoader()).stream()
                .map(ServiceLoader.Provider::get)
                .toList();
    }

    /** Reads a URL, if it is of this kind. */
    Optional<DatabaseUrl> parse(String url);

    /** What its URLs look like, for a message. */
    String examples();
}
