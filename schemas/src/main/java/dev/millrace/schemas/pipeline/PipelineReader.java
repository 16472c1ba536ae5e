package dev.millrace.schemas.pipeline;

import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.format.Format;
import dev.millrace.schemas.topic.TopicNames;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the top level of the pipeline file, and hands its larger blocks to their own readers. */
final class PipelineReader {
    private static final int VERSION = 1;
    private static final Pattern NAME = Pattern.compile("[A-Za-z0-9][A-Za-z0-9_.-]{0,99}");
    private static final Pattern TOPIC = Pattern.compile("[A-Za-z0-9_.-]{1,249}");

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
        String name = matching(top.require("name"), NAME, "up to 100 letters, digits, '.', '_' and '-'");
        ColumnsReader columns = new ColumnsReader();
        RecordSpec record = record(top.require("record"), columns);
        OrderSpec order = top.orNull("order", setting -> OrderReader.read(setting, record));
        return new Pipeline(
                root.file().path(),
                name,
                top.get("partitions", setting -> setting.count(1, 1000), 6),
                top.get("kafka", PipelineReader::kafka, Map.of()),
                top.get("database", PipelineReader::database, new DatabaseSpec(null, null)),
                top.get("sources", Setting::items, List.<Setting>of()).stream()
                        .map(PipelineReader::source)
                        .toList(),
                requiring(record, order),
                order,
                top.get("enrich", setting -> LookupsReader.read(setting, record, columns), List.of()),
                top.orNull("filter", PipelineReader::expression),
                top.get("derive", setting -> derived(setting, columns), List.of()),
                sinks(top.require("sinks"), name),
                top.orNull("memory", setting -> setting.size(ByteSize.megabytes(1), ByteSize.megabytes(1 << 20))));
    }

    private static String matching(Setting setting, Pattern pattern, String rule) {
        if (!pattern.matcher(setting.text()).matches()) {
            throw setting.error("must be " + rule);
        }
        return setting.text();
    }

    private static Map<String, String> kafka(Setting setting) {
        Map<String, String> properties = setting.textEntries();
        if (!properties.isEmpty() && !properties.containsKey("bootstrap.servers")) {
            throw setting.error("\"bootstrap.servers\" is required; leave the whole block out for the embedded broker");
        }
        return properties;
    }

    private static DatabaseSpec database(Setting setting) {
        Section database = setting.section("url", "setup");
        return new DatabaseSpec(
                database.orNull("url", Setting::databaseUrl),
                database.orNull("setup", setup -> new DatabaseSpec.Script(setup.filePath(), setup.place())));
    }

    private static SourceSpec source(Setting setting) {
        Section source = setting.section("file", "format");
        Setting file = source.require("file");
        return new SourceSpec.File(
                file.text(), source.orNull("format", format -> format.choice(Format.class)), file.place());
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
        return new Pipeline.Expression(setting.text(), setting.place());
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

    private static List<SinkSpec> sinks(Setting setting, String pipeline) {
        Map<String, SinkSpec> sinks = new LinkedHashMap<>();
        for (Setting item : setting.items()) {
            Section sink = item.section("table", "topic");
            String kind = sink.kind("table", "topic");
            Setting target = sink.require(kind);
            if (sinks.put(kind + target.text(), kind.equals("table") ? table(target) : topic(target, pipeline))
                    != null) {
                throw target.error("is listed twice");
            }
        }
        if (sinks.isEmpty()) {
            throw setting.error("needs at least one table or topic");
        }
        return List.copyOf(sinks.values());
    }

    private static SinkSpec table(Setting setting) {
        List<String> parts = List.of(setting.text().split("\\.", -1));
        if (parts.size() > 2) {
            throw setting.error("must be a table's name, or schema.table");
        }
        parts.forEach(part -> ColumnsReader.checkIdentifier(part, setting));
        return new SinkSpec.Table(
                parts.size() == 2 ? parts.get(0) : null, parts.get(parts.size() - 1), setting.place());
    }

    private static SinkSpec topic(Setting setting, String pipeline) {
        String name = matching(setting, TOPIC, "up to 249 letters, digits, '.', '_' and '-'");
        if (new TopicNames(pipeline).all().contains(name)) {
            throw setting.error(name + " is one of the pipeline's own topics");
        }
        return new SinkSpec.Topic(name);
    }
}
