package dev.millrace.schemas.pipeline;

import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.field.Field;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A checked pipeline file.
 *
 * @param kafka client properties; with no {@code bootstrap.servers} the broker is embedded
 * @param lookups each one after those that it needs
 * @param memory the processor's budget for records, where the file sets one
 */
public record Pipeline(
        Path file,
        String name,
        int partitions,
        Map<String, String> kafka,
        DatabaseSpec database,
        List<SourceSpec> sources,
        RecordSpec record,
        @Nullable OrderSpec order,
        List<LookupSpec> lookups,
        @Nullable Expression filter,
        List<Derived> derived,
        List<SinkSpec> sinks,
        @Nullable ByteSize memory) {

    /** CEL source text. */
    public record Expression(String text, Location location) {}

    public record Derived(Column column, Expression value) {}

    public static Pipeline read(Path file, Map<String, String> environment) {
        return PipelineReader.read(YamlFile.read(file, environment));
    }

    /** A row's columns: the record's fields, then the looked-up ones, then the derived ones. */
    public List<Column> columns() {
        return Stream.of(
                        record.fields().stream().map(Field::column),
                        lookups.stream()
                                .flatMap(lookup -> lookup.fields().stream())
                                .map(Field::column),
                        derived.stream().map(Derived::column))
                .flatMap(Function.identity())
                .toList();
    }

    /** Whether all input comes to an end. With no sources it comes from Kafka clients, which may go on for ever. */
    public boolean isFinite() {
        return !sources.isEmpty() && sources.stream().allMatch(SourceSpec::isFinite);
    }

    public <T extends SourceSpec> List<T> sources(Class<T> kind) {
        return sources.stream().filter(kind::isInstance).map(kind::cast).toList();
    }

    public <T extends SinkSpec> List<T> sinks(Class<T> kind) {
        return sinks.stream().filter(kind::isInstance).map(kind::cast).toList();
    }

    /** Leaves out the settings, which may hold secrets. */
    @Override
    public String toString() {
        return name;
    }
}
