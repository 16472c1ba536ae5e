package dev.millrace.inference;

import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.record.RawRecord;
import java.util.List;

/** Learns the fields of one format from its records. */
interface FieldCollector {
    /** The most that a pipeline may have. */
    int MAX_FIELDS = 1000;

    /** The fields by which a framer finds the header. */
    default List<Field> headings() {
        return List.of();
    }

    /** A record that is malformed teaches it nothing. */
    void see(RawRecord record);

    List<InferredField> fields();

    /** Why a sample may have given no fields. */
    default String needs() {
        return "its records name no values";
    }

    /** Comments on whatever the records have that no field reads. */
    List<String> omissions();
}
