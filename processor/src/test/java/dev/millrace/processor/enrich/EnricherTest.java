package dev.millrace.processor.enrich;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.api.Key;
import dev.millrace.processor.flow.FlowTestDriver;
import dev.millrace.runtime.Telemetry;
import dev.millrace.runtime.WaitingKeys;
import dev.millrace.schemas.Warnings;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class EnricherTest extends EngineFixture {
    private static final class ThrowingTable implements LookupBackend.Local {
        @Override
        public LookupAnswer find(Key key) {
            return switch ((String) key.value()) {
                case "deep" -> throw new StackOverflowError();
                case "odd" -> throw new ArithmeticException("overflow");
                default -> found("any");
            };
        }

        @Override
        public void close() {}
    }

    @Test
    void whatIsThrownForOneRecordRejectsOnlyThatRecord() {
        String yaml = "record: {fields: {ref: text}}\nenrich: {names: {table: t.csv, key: ref, fields: {name: text}}}";
        enricher = new Enricher(
                FlowTestDriver.pipeline(directory, yaml),
                Map.of("names", new ThrowingTable()),
                new Telemetry(health, meters, new WaitingKeys(), new Warnings(warnings::add)),
                new ManualScheduler(1));
        submit(List.of("a", "deep", "odd", "b"));
        assertThat(unfinished()).isEmpty();
        assertThat(writtenWithNulls()).isEmpty();
        assertThat(rejected()).containsExactly("deep", "odd");
        assertThat(rows.get(2).lookupProblem().detail()).isEqualTo("names: overflow");
    }
}
