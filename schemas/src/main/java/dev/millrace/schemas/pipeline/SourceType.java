package dev.millrace.schemas.pipeline;

import java.util.List;
import java.util.ServiceLoader;

/** Reads one kind of entry in {@code sources}. A line in a module's {@code META-INF/services} registers it. */
public interface SourceType {
    static List<SourceType> all() {
        return ServiceLoader.load(SourceType.class, SourceType.class.getClassLoader()).stream()
                .map(ServiceLoader.Provider::get)
                .toList();
    }

    /** The key that makes an entry one of this kind, such as {@code file}. */
    String key();

    /** The other keys that such an entry may have. */
    List<String> settings();

    /** {@code target} is the value of the {@link #key}, and {@code pipeline} the pipeline's name. */
    SourceSpec read(Section source, Setting target, String pipeline, RecordSpec record);
}
