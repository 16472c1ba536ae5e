package dev.millrace.system.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;

/** From a CSV file to a table. psql gets the rows that Millrace made in the run before. */
final class FileWorkload implements Workload {
    private static final String IS_RIGHT = "route_name = 'route ' || route_id";

    private final Reports reports;
    private final Path directory = Files.createTempDirectory("millrace-bench");
    private final Path finished = directory.resolve("finished.csv");

    FileWorkload(long records) throws IOException {
        reports = new Reports(records, 0.01, 0);
        reports.writeCsv(directory.resolve("positions.csv"));
        Files.write(
                directory.resolve("routes.csv"),
                Stream.concat(
                                Stream.of("route_id,route_name"),
                                IntStream.rangeClosed(1, 8).mapToObj(route -> route + ",route " + route))
                        .toList());
    }

    @Override
    public Result run(Implementation implementation, TimedRun run) {
        Reports.createTable(run.database, "route_name");
        Result result = implementation == Implementation.PSQL ? copy(run) : load(run);
        reports.checkAll(run.database, IS_RIGHT);
        if (!Files.exists(finished)) {
            run.psql("\\copy t to '" + finished + "' csv");
        }
        return result;
    }

    private Result load(TimedRun run) {
        run.project.define(Reports.RECORD_AND_ORDER + """
                sources: [{file: '%s/positions.csv'}]
                enrich: {route: {table: '%<s/routes.csv', key: route_id, fields: {route_name: text}}}
                """.formatted(directory));
        run.start(() -> run.project.command("run"));
        run.awaitExit();
        return run.result();
    }

    private Result copy(TimedRun run) {
        double seconds = run.psql("\\copy t from '" + finished + "' csv");
        return run.result().withFigure(reports.count() / seconds);
    }

    @Override
    public void close() throws IOException {
        FileUtils.deleteDirectory(directory.toFile());
    }
}
