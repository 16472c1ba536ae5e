package dev.millrace.processor.expression;

import dev.cel.runtime.CelRuntime;
import dev.millrace.schemas.field.FieldReader;
import dev.millrace.schemas.pipeline.Location;
import org.jspecify.annotations.Nullable;

/**
 * A compiled expression.
 *
 * @param setting where the pipeline file has it, such as {@code derive.total}
 * @param warning what is legal in it, but unlikely to be meant
 */
record CompiledExpression(
        String setting,
        Location location,
        FieldReader result,
        CelRuntime.Program program,
        ExpressionInputs inputs,
        @Nullable String warning) {}
