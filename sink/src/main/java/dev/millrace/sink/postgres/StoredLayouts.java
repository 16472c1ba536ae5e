package dev.millrace.sink.postgres;

import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.format.Layout;
import tools.jackson.databind.json.JsonMapper;

/** The {@code layout} column of a reject: how to read its raw bytes again, as JSON. */
final class StoredLayouts {
    private static final JsonMapper JSON = new JsonMapper();

    private StoredLayouts() {}

    static String write(Layout layout) {
        return JSON.writeValueAsString(layout.stored());
    }

    static Layout read(String json) {
        return JSON.readValue(json, Layout.Stored.class)
                .layout()
                .orElseThrow(() -> new MillraceException(
                        "a reject has the unknown layout " + Problem.quote(json) + ": upgrade Millrace"));
    }
}
