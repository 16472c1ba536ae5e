package dev.millrace.processor.flow;

import dev.millrace.processor.enrich.Enricher;
import dev.millrace.processor.expression.Expressions;
import dev.millrace.runtime.LossPolicy;
import dev.millrace.runtime.Telemetry;
import dev.millrace.schemas.pipeline.Pipeline;
import java.util.function.LongSupplier;
import java.util.function.ToIntFunction;

/**
 * What all the partitions of one processor instance share.
 *
 * @param partitionOf the partition that a key belongs in
 * @param wallClock the time in milliseconds since 1970
 */
public record ProcessorResources(
        Pipeline pipeline,
        String rawTopicId,
        int partitions,
        ToIntFunction<byte[]> partitionOf,
        Expressions expressions,
        Enricher enricher,
        MemoryBudget budget,
        Telemetry telemetry,
        LossPolicy losses,
        LongSupplier wallClock) {}
