package dev.millrace.schemas.pipeline;

import org.jspecify.annotations.Nullable;

/** An entry of {@code sinks}. */
public sealed interface SinkSpec {

    record Table(@Nullable String schema, String name, Place place) implements SinkSpec {
        @Override
        public String toString() {
            return schema == null ? name : schema + "." + name;
        }
    }

    record Topic(String name) implements SinkSpec {}
}
