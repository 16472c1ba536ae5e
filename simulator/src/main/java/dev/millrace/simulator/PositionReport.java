package dev.millrace.simulator;

import java.time.Instant;

/** One position that a vehicle sends. Its number starts from 1 at each boot. */
public record PositionReport(
        String vehicle, int boot, long seq, Instant time, int route, double latitude, double longitude) {
    public static final String CSV_HEADER = "vehicle_id,boot_id,seq,time,route_id,latitude,longitude";

    public String csv() {
        return vehicle + "," + boot + "," + seq + "," + time + "," + route + "," + latitude + "," + longitude;
    }

    public String json() {
        return "{\"vehicle_id\":\"" + vehicle + "\",\"boot_id\":" + boot + ",\"seq\":" + seq + ",\"time\":\"" + time
                + "\",\"route_id\":\"" + route + "\",\"latitude\":" + latitude + ",\"longitude\":" + longitude + "}";
    }
}
