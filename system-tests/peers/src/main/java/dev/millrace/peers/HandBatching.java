package dev.millrace.peers;

import static java.util.Objects.requireNonNull;

import com.zaxxer.hikari.HikariDataSource;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URI;
import java.net.URLConnection;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import tools.jackson.databind.json.JsonMapper;

/** One call to the lookup service and one batch of inserts for a list of records, both on connections that are kept. */
final class HandBatching {
    static final int CALLS_AT_ONCE = 32;
    private static final JsonMapper JSON = new JsonMapper();

    private final URI service;
    private final HikariDataSource database = new HikariDataSource();

    @SuppressWarnings("RecordComponentName") // The names are the service's.
    record Driver(String vehicle_id, String driver) {}

    HandBatching(Task task) {
        System.setProperty("http.maxConnections", String.valueOf(CALLS_AT_ONCE));
        service = URI.create(task.lookupUrl());
        database.setJdbcUrl(task.jdbcUrl());
        database.setMaximumPoolSize(CALLS_AT_ONCE);
    }

    void handle(List<Position> positions) {
        try {
            Map<String, String> drivers = find(positions);
            try (Connection connection = database.getConnection();
                    PreparedStatement insert = connection.prepareStatement(Position.INSERT)) {
                for (Position position : positions) {
                    position.driver = requireNonNull(drivers.get(position.vehicle));
                    position.bind(insert);
                    insert.addBatch();
                }
                insert.executeBatch();
            }
        } catch (IOException | SQLException e) {
            throw new IllegalStateException(e);
        }
    }

    private Map<String, String> find(List<Position> positions) throws IOException {
        URLConnection call = service.toURL().openConnection();
        call.setDoOutput(true);
        call.setRequestProperty("Content-Type", "application/json");
        try (OutputStream out = call.getOutputStream()) {
            JSON.writeValue(
                    out,
                    Map.of(
                            "keys",
                            positions.stream().map(position -> position.vehicle).toList()));
        }
        Map<String, String> drivers = new HashMap<>();
        try (InputStream in = call.getInputStream()) {
            for (Driver found : JSON.readValue(in.readAllBytes(), Driver[].class)) {
                drivers.put(found.vehicle_id(), found.driver());
            }
        }
        return drivers;
    }
}
