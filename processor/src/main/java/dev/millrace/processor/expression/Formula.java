package dev.millrace.processor.expression;

import dev.cel.runtime.CelRuntime;
import dev.millrace.schemas.field.FieldReader;
import java.util.Set;

/**
 * A compiled expression.
 *
 * @param variables the names that it uses
 * @param members the names that it uses after a dot, as in {@code prev.latitude}
 */
record Formula(FieldReader result, CelRuntime.Program program, Set<String> variables, Set<String> members) {}
