package dev.millrace.schemas.topic;

import static java.util.Objects.requireNonNullElse;

import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.field.FieldType;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import org.apache.avro.LogicalTypes;
import org.apache.avro.Schema;
import org.apache.avro.SchemaBuilder;

/** The Avro schema of a {@link Batch} with given columns. */
final class BatchSchema {
    static final int VERSION = 2;
    static final String VERSION_KEY = "millrace.version";

    private static final String NAMESPACE = "dev.millrace";
    private static final String NAME_PROPERTY = "millrace.name";
    private static final String TYPE_PROPERTY = "millrace.type";

    private BatchSchema() {}

    static Schema of(List<Column> columns) {
        Schema origin = record("Origin")
                .requiredString("name")
                .requiredString("format")
                .requiredString("dialect")
                .name("header")
                .type()
                .array()
                .items()
                .stringType()
                .noDefault()
                .endRecord();
        Schema raw = record("Raw")
                .requiredInt("origin")
                .requiredLong("line")
                .requiredBytes("bytes")
                .requiredLong("replay_of")
                .endRecord();
        Schema row = record("Row")
                .name("values")
                .type(values(columns))
                .noDefault()
                .requiredLong("position")
                .requiredBoolean("late")
                .name("raw")
                .type(raw)
                .noDefault()
                .endRecord();
        Schema reject = record("Reject")
                .requiredString("stage")
                .requiredString("reason")
                .requiredString("detail")
                .optionalString("key")
                .name("raw")
                .type(raw)
                .noDefault()
                .endRecord();
        Schema gap = record("Gap")
                .requiredLong("id")
                .requiredString("key")
                .requiredLong("first")
                .requiredLong("last")
                .endRecord();
        SchemaBuilder.FieldAssembler<Schema> batch = record("Batch");
        addArray(batch, "origins", origin);
        addArray(batch, "rows", row);
        addArray(batch, "rejects", reject);
        addArray(batch, "gaps", gap);
        addArray(batch, "skipped_replays", Schema.create(Schema.Type.LONG));
        return batch.requiredLong("skipped")
                .requiredString("raw_topic_id")
                .requiredLong("raw_offset")
                .requiredLong("pending")
                .requiredLong("replaying")
                .requiredLong("arrival")
                .requiredLong("unfinished")
                .requiredLong("number")
                .requiredLong("previous")
                .requiredLong("raw_from")
                .endRecord();
    }

    static List<Column> columnsOf(Schema batch) {
        return batch.getField("rows").schema().getElementType().getField("values").schema().getFields().stream()
                .map(field -> new Column(
                        requireNonNullElse(field.getProp(NAME_PROPERTY), field.name()),
                        FieldType.valueOf(field.getProp(TYPE_PROPERTY).toUpperCase(Locale.ROOT))))
                .toList();
    }

    private static SchemaBuilder.FieldAssembler<Schema> record(String name) {
        return SchemaBuilder.record(name).namespace(NAMESPACE).fields();
    }

    private static void addArray(SchemaBuilder.FieldAssembler<Schema> record, String name, Schema item) {
        record.name(name).type(Schema.createArray(item)).noDefault();
    }

    private static Schema values(List<Column> columns) {
        List<Schema.Field> fields = new ArrayList<>();
        for (Column column : columns) {
            // Avro allows few characters in a name, so any other name goes in a property.
            boolean plain = column.name().matches("[A-Za-z][A-Za-z0-9_]*");
            Schema.Field field = new Schema.Field(
                    plain ? column.name() : "_" + fields.size(),
                    Schema.createUnion(Schema.create(Schema.Type.NULL), avroType(column.type())));
            field.addProp(TYPE_PROPERTY, column.type().toString());
            if (!plain) {
                field.addProp(NAME_PROPERTY, column.name());
            }
            fields.add(field);
        }
        return Schema.createRecord("Values", null, NAMESPACE, false, fields);
    }

    private static Schema avroType(FieldType type) {
        return switch (type) {
            case TEXT, JSON, DECIMAL -> Schema.create(Schema.Type.STRING);
            case UUID -> LogicalTypes.uuid().addToSchema(Schema.create(Schema.Type.STRING));
            case LONG -> Schema.create(Schema.Type.LONG);
            case DOUBLE -> Schema.create(Schema.Type.DOUBLE);
            case BOOLEAN -> Schema.create(Schema.Type.BOOLEAN);
            case TIMESTAMP -> LogicalTypes.timestampMicros().addToSchema(Schema.create(Schema.Type.LONG));
            case DATE -> LogicalTypes.date().addToSchema(Schema.create(Schema.Type.INT));
        };
    }
}
