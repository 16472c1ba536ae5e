package dev.millrace.system;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.database.OutcomeCounts;
import dev.millrace.system.harness.Project;
import dev.millrace.system.harness.ProjectFixture;
import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;

/** A day of real bus positions. */
class CapMetroIT extends ProjectFixture {
    @Test
    void dayIsWrittenOnceAndInOrderAndOnlyNewLinesAreAddedLater() throws IOException {
        Files.write(
                project.directory.resolve("day.csv"), Files.readAllBytes(Project.realData("capmetro/2015-03-07.csv")));
        project.define("""
                sources: [{file: day.csv}]
                record:
                  key: vehicle_id
                  fields: {vehicle_id: text, timestamp: timestamp, speed: double, route_id: text, latitude: double, longitude: double}
                order: {by: timestamp, wait: 60s}
                enrich:
                  route: {table: '%s', key: route_id, fields: {route_type: text}}
                sinks: [{table: positions}]
                """.formatted(Project.realData("capmetro/routes.csv")));

        assertThat(project.drain().settled()).isEqualTo(new OutcomeCounts(44_564, 0, 0, 0));
        assertThat(database.count("positions where route_type = 'MetroRapid'")).isEqualTo(7047);
        assertThat(database.outOfOrder("positions", "vehicle_id", "timestamp")).isZero();

        project.drain();
        assertThat(database.count("positions")).isEqualTo(44_564);

        project.append(
                "day.csv",
                Files.readAllLines(Project.realData("capmetro/2015-03-08.csv")).stream()
                        .skip(1)
                        .limit(10));
        project.drain();
        assertThat(database.count("positions")).isEqualTo(44_574);
    }
}
