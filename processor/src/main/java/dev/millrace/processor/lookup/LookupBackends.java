package dev.millrace.processor.lookup;

import dev.millrace.database.Database;
import dev.millrace.processor.enrich.LookupBackend;
import dev.millrace.runtime.Outage;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.pipeline.LookupSpec;
import dev.millrace.schemas.pipeline.Pipeline;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;

/** The open backends of a pipeline's lookups. */
public final class LookupBackends implements AutoCloseable {
    private final Map<String, LookupBackend> byName = new LinkedHashMap<>();

    private LookupBackends() {}

    /** Opens and checks every backend. A database that is away is an {@link Outage}. */
    public static LookupBackends open(Pipeline pipeline, Supplier<Database> database, Warnings warnings) {
        LookupBackends backends = new LookupBackends();
        try {
            pipeline.lookups().forEach(spec -> backends.byName.put(spec.name(), open(spec, database, warnings)));
        } catch (RuntimeException e) {
            backends.close();
            throw e;
        }
        return backends;
    }

    /** Opens a backend that does not use the pipeline's database. */
    static LookupBackend openOutsideDatabase(LookupSpec spec, Warnings warnings) {
        return open(
                spec,
                () -> {
                    throw new AssertionError("only a sql lookup uses the pipeline's database");
                },
                warnings);
    }

    private static LookupBackend open(LookupSpec declared, Supplier<Database> database, Warnings warnings) {
        LookupSpec spec = declared.warningTo(warnings);
        if (spec.service() instanceof LookupSpec.Table table) {
            return new TableBackend(spec, table, warnings);
        }
        if (spec.service() instanceof LookupSpec.Sql sql) {
            return new SqlBackend(spec, sql.query(), sql.url() != null ? Database.at(sql.url()) : database.get());
        }
        if (spec.service() instanceof LookupSpec.Http http) {
            return new HttpBackend(spec, http);
        }
        return PluginBackend.open(spec, (LookupSpec.Plugin) spec.service());
    }

    /**
     * Checks each lookup as far as that can be done without calling it.
     *
     * @param database a connection to the pipeline's database, whose open transaction may have run the setup script
     */
    public static void check(Pipeline pipeline, QuerySession database, Warnings warnings) throws SQLException {
        for (LookupSpec spec : pipeline.lookups()) {
            if (spec.service() instanceof LookupSpec.Sql sql && sql.url() == null) {
                QueryCheck.run(spec, sql.query(), database);
            } else if (spec.service() instanceof LookupSpec.Http http) {
                HttpBackend.checkReachable(spec, http);
            } else {
                openOutsideDatabase(spec, warnings).close();
            }
        }
    }

    /** Fails if a file that a lookup names is not there, or has an unknown format. */
    public static void checkFiles(Pipeline pipeline) {
        for (LookupSpec spec : pipeline.lookups()) {
            if (spec.service() instanceof LookupSpec.Table table) {
                TableBackend.dialectOf(table);
            }
            Path file = spec.service() instanceof LookupSpec.Table table
                    ? table.file()
                    : spec.service() instanceof LookupSpec.Plugin plugin ? plugin.jar() : null;
            if (file != null && !Files.exists(file)) {
                throw spec.error("cannot read " + file + ": no such file");
            }
        }
    }

    public Map<String, LookupBackend> byName() {
        return Collections.unmodifiableMap(byName);
    }

    @Override
    public void close() {
        byName.values().forEach(LookupBackend::close);
    }
}
