package dev.millrace.peers;

import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import tools.jackson.core.JsonParser;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.StreamReadFeature;
import tools.jackson.core.json.JsonFactory;

/** One record. Its fields are public so that Flink treats it as a POJO, and never falls back to Kryo. */
public final class Position {
    static final String INSERT =
            "insert into t (vehicle_id, boot_id, seq, time, route_id, latitude, longitude, driver) values (?, ?, ?, ?, ?, ?, ?, ?)";
    private static final JsonFactory JSON = JsonFactory.builder()
            .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
            .build();

    public String vehicle = "";
    public long boot;
    public long seq;
    public long epochSecond;
    public String route = "";
    public double latitude;
    public double longitude;
    public String driver = "";

    static Position parse(byte[] json) {
        Position position = new Position();
        try (JsonParser in = JSON.createParser(ObjectReadContext.empty(), json)) {
            in.nextToken();
            for (String name = in.nextName(); name != null; name = in.nextName()) {
                in.nextToken();
                switch (name) {
                    case "vehicle_id" -> position.vehicle = in.getString();
                    case "boot_id" -> position.boot = in.getLongValue();
                    case "seq" -> position.seq = in.getLongValue();
                    case "time" -> position.epochSecond = epochSecond(in.getString());
                    case "route_id" -> position.route = in.getString();
                    case "latitude" -> position.latitude = in.getDoubleValue();
                    case "longitude" -> position.longitude = in.getDoubleValue();
                    default -> in.skipChildren();
                }
            }
        }
        return position;
    }

    /** Several times faster than {@code Instant.parse}, for the one spelling that the data has. */
    private static long epochSecond(String time) {
        return LocalDateTime.of(
                        Integer.parseInt(time, 0, 4, 10),
                        pair(time, 5),
                        pair(time, 8),
                        pair(time, 11),
                        pair(time, 14),
                        pair(time, 17))
                .toEpochSecond(ZoneOffset.UTC);
    }

    private static int pair(String text, int at) {
        return Integer.parseInt(text, at, at + 2, 10);
    }

    void bind(PreparedStatement insert) throws SQLException {
        insert.setString(1, vehicle);
        insert.setLong(2, boot);
        insert.setLong(3, seq);
        insert.setObject(
                4, OffsetDateTime.of(LocalDateTime.ofEpochSecond(epochSecond, 0, ZoneOffset.UTC), ZoneOffset.UTC));
        insert.setString(5, route);
        insert.setDouble(6, latitude);
        insert.setDouble(7, longitude);
        insert.setString(8, driver);
    }
}
