package dev.millrace.database.load;

import dev.millrace.schemas.record.Layout;
import tools.jackson.databind.json.JsonMapper;

/** The {@code layout} column of a reject: how to read its raw bytes again, as JSON. */
public final class StoredLayouts {
    private static final JsonMapper JSON = new JsonMapper();

    private StoredLayouts() {}

    public static String write(Layout layout) {
        return JSON.writeValueAsString(layout);
    }

    public static Layout read(String json) {
        return JSON.readValue(json, Layout.class);
    }
}
