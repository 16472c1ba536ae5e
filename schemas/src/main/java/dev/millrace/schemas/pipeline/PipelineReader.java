package dev.millrace.schemas.pipeline;

import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.field.FieldType;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the top level of the pipeline file, and hands its larger blocks to their own readers. */
final class PipelineReader {
    private static final int VERSION = 1;
    private static final Pattern NAME = Pattern.compile("[A-Za-z0-9][A-Za-z0-9_.-]{0,99}");

    private PipelineReader() {}

    static Pipeline read(Setting root) {
        Section top = root.section(
                "version",
                "name",
                "partitions",
                "memory",
                "kafka",
                "database",
                "sources",
                "record",
                "order",
                "enrich",
                "filter",
                "derive",
                "sinks");
        top.find("version").ifPresent(version -> {
            if (version.count(1, Integer.MAX_VALUE) != VERSION) {
                throw version.error("this release reads version " + VERSION);
            }
        });
        String name = top.require("name").matching(NAME, "up to 100 letters, digits, '.', '_' and '-'");
        ColumnsReader columns = new ColumnsReader();
        RecordSpec record = record(top.require("record"), columns);
        OrderSpec order = top.orNull("order", setting -> OrderReader.read(setting, record));
        return new Pipeline(
                root.file().path(),
                name,
                top.get("partitions", setting -> setting.count(1, 1000), 6),
                top.get("kafka", PipelineReader::kafka, Map.of()),
                top.get(
                        "database",
                        PipelineReader::database,
                        new DatabaseSpec(null, null, DatabaseSpec.Batching.DEFAULT)),
                top.get("sources", setting -> SourcesReader.read(setting, name, record), List.of()),
                requiring(record, order),
                order,
                top.get("enrich", setting -> LookupsReader.read(setting, record, columns), List.of()),
                top.orNull("filter", PipelineReader::expression),
                top.get("derive", setting -> derived(setting, columns), List.of()),
                SinksReader.read(top.require("sinks"), name, columns.names()),
                top.orNull("memory", setting -> setting.size(ByteSize.megabytes(1), ByteSize.megabytes(1 << 20))));
    }

    private static Map<String, String> kafka(Setting setting) {
        Map<String, String> properties = setting.textEntries();
        if (!properties.isEmpty() && !properties.containsKey("bootstrap.servers")) {
            throw setting.error("\"bootstrap.servers\" is required; leave the whole block out for the embedded broker");
        }
        return properties;
    }

    private static DatabaseSpec database(Setting setting) {
        Section database = setting.section("url", "setup", "batch");
        return new DatabaseSpec(
                database.orNull("url", Setting::databaseUrl),
                database.orNull("setup", setup -> new DatabaseSpec.Script(setup.filePath(), setup.location())),
                database.get("batch", PipelineReader::batching, DatabaseSpec.Batching.DEFAULT));
    }

    private static DatabaseSpec.Batching batching(Setting setting) {
        Section batch = setting.section("rows", "size", "wait");
        DatabaseSpec.Batching usual = DatabaseSpec.Batching.DEFAULT;
        return new DatabaseSpec.Batching(
                batch.get("rows", rows -> rows.count(1, 10_000_000), usual.rows()),
                batch.get("size", size -> size.size(ByteSize.kilobytes(1), ByteSize.megabytes(256)), usual.size()),
                batch.get("wait", Setting::duration, usual.linger()));
    }

    private static RecordSpec record(Setting setting, ColumnsReader columns) {
        Section record = setting.section("key", "fields", "max_size");
        List<Field> fields = columns.fields(record.require("fields"));
        return new RecordSpec(
                record.orNull(
                        "key", key -> key.oneOf(fields.stream().map(Field::name).toList(), "field")),
                fields,
                record.get(
                        "max_size",
                        size -> size.size(ByteSize.kilobytes(1), ByteSize.megabytes(4)),
                        ByteSize.megabytes(1)));
    }

    /** A record cannot be placed without its key and its order field, so both are required. */
    private static RecordSpec requiring(RecordSpec record, @Nullable OrderSpec order) {
        List<Field> fields = record.fields().stream()
                .map(field -> field.name().equals(record.key())
                                || (order != null && field.name().equals(order.by()))
                        ? field.asRequired()
                        : field)
                .toList();
        return new RecordSpec(record.key(), fields, record.maxSize());
    }

    private static Pipeline.Expression expression(Setting setting) {
        return new Pipeline.Expression(setting.text(), setting.location());
    }

    private static List<Pipeline.Derived> derived(Setting setting, ColumnsReader columns) {
        List<Pipeline.Derived> derived = new ArrayList<>();
        setting.entries().forEach((name, entry) -> {
            Section field = entry.section("type", "value");
            columns.declare(name, entry);
            Column column = new Column(name, field.require("type").choice(FieldType.class));
            derived.add(new Pipeline.Derived(column, expression(field.require("value"))));
        });
        return List.copyOf(derived);
    }
}
