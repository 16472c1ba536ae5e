package dev.millrace.schemas.pipeline;

import java.util.List;
import java.util.ServiceLoader;

/** Reads one kind of entry in {@code sinks}. A line in a module's {@code META-INF/services} registers it. */
public interface SinkType {
    static List<SinkType> all() {
        return ServiceLoader.load(SinkType.class, SinkType.class.getClassLoader()).stream()
                .map(ServiceLoader.Provider::get)
                .toList();
    }

    /** The key that makes an entry one of this kind, such as {@code table}. */
    String key();

    /** The other keys that such an entry may have. */
    List<String> settings();

    /** {@code target} is the value of the {@link #key}, {@code pipeline} the pipeline's name, and {@code fields} a row's. */
    SinkSpec read(Section sink, Setting target, String pipeline, List<String> fields);
}
