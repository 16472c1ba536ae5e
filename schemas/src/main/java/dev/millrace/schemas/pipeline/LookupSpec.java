package dev.millrace.schemas.pipeline;

import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.field.Field;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An entry of {@code enrich}.
 *
 * @param key the row's columns that make up the key
 * @param match how to read those same values from a result
 * @param fields what a result adds to the row
 */
public record LookupSpec(
        String name,
        Service service,
        List<Column> key,
        List<Field> match,
        List<Field> fields,
        Limits limits,
        Missing missing,
        Location location) {

    public enum Missing {
        KEEP,
        REJECT
    }

    /**
     * How hard the service may be pressed.
     *
     * @param batch the most keys in a call
     * @param spacing the least time between calls, from {@code rate}
     * @param cache how long a result is remembered; zero for not at all
     */
    public record Limits(
            int concurrency,
            int batch,
            Duration timeout,
            int retries,
            Duration spacing,
            Duration cache,
            ByteSize cacheSize) {}

    public sealed interface Service {}

    public record Table(Path file, @Nullable Setting format) implements Service {}

    /** A query on {@code url}, or on the pipeline's database if that is null. */
    public record Sql(String query, @Nullable DatabaseUrl url) implements Service {}

    /**
     * A web service.
     *
     * @param items the dotted path to the result in a reply; empty for the whole reply
     */
    public record Http(
            Template url,
            boolean batched,
            Map<String, String> headers,
            @Nullable Template body,
            String items,
            ByteSize maxReply,
            Secrets secrets)
            implements Service {
        /** Leaves out the URL and the headers, which may hold secrets. */
        @Override
        public String toString() {
            return "http";
        }
    }

    /** A user's class, from {@code jar} or else from the class path. */
    public record Plugin(String className, @Nullable Path jar, Map<String, String> settings, Secrets secrets)
            implements Service {
        @Override
        public String toString() {
            return className;
        }
    }

    /** The same lookup, whose fields give a warning for each kind of doubt that they have about a value. */
    public LookupSpec warningTo(Warnings warnings) {
        List<Field> told =
                fields.stream().map(field -> field.warningTo(warnings)).toList();
        return new LookupSpec(name, service, key, match, told, limits, missing, location);
    }

    /** A fault in this lookup's entry, or in what it names. */
    public PipelineException error(String complaint) {
        return location.error("enrich." + name + ": " + complaint);
    }

    /** The fields to read from a result that names its own key: the key's first, then the added ones. */
    public List<Field> matchAndFields() {
        return Stream.concat(match.stream(), fields.stream()).toList();
    }
}
