package dev.millrace.schemas.pipeline;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Named.named;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class YamlLimitsTest {
    @TempDir
    Path directory;

    private Pipeline read(String yaml) throws IOException {
        return Pipeline.read(Files.writeString(directory.resolve("p.yaml"), yaml), Map.of());
    }

    private static String lines(int count, IntFunction<String> line) {
        return IntStream.range(0, count).mapToObj(line).collect(joining("\n"));
    }

    static Stream<Arguments> files() {
        return Stream.of(
                arguments(named("brackets", "[".repeat(100_000)), "64 levels"),
                arguments(named("braces", "name: " + "{a: ".repeat(100_000)), "64 levels"),
                arguments(named("dashes", "- ".repeat(100_000)), "64 levels"),
                arguments(named("keys", "? ".repeat(100_000)), "64 levels"),
                arguments(named("indents", lines(1000, i -> " ".repeat(i) + "a:")), "64 levels"),
                arguments(
                        named(
                                "aliases that add depth",
                                "a0: &a0 x\n" + lines(40, i -> "a%d: &a%1$d [[[*a%d]]]".formatted(i + 1, i))),
                        "64 levels"),
                arguments(
                        named(
                                "aliases that double",
                                "a0: &a0 x\n" + lines(24, i -> "a%d: &a%1$d [*a%d, *a%2$d]".formatted(i + 1, i))),
                        "aliases written out"),
                arguments(named("a list in itself", "sinks: &a [*a]"), "inside what it names"),
                arguments(named("a merge of itself", "record: &a {<<: *a}"), "inside what it names"),
                arguments(named("variables left open", "name: '" + "${a:-".repeat(200_000) + "'"), "name: must be"),
                arguments(
                        named(
                                "a vast number",
                                "name: p\nrecord: {fields: {a: {type: long, min: " + "9".repeat(900_000) + "}}}"),
                        "at most 1000 digits"),
                arguments(named("an alias of nothing", "record: *a"), "not valid YAML"),
                arguments(named("no such character", "name: \"\\UFFFFFFFF\""), "not valid YAML"),
                arguments(
                        named("a key of two lines", "kafka: {\"a\\nb\": []}\nname: p\nrecord: {fields: {a: text}}"),
                        "kafka.a b"));
    }

    @ParameterizedTest
    @MethodSource("files")
    void fileIsRefusedInOneLine(String yaml, String complaint) {
        assertThatThrownBy(() -> read(yaml))
                .isInstanceOf(PipelineException.class)
                .hasMessageContainingAll("p.yaml", complaint)
                .hasMessageNotContaining("\n");
    }

    @Test
    void ordinaryAliasesWork() throws IOException {
        assertThat(read("name: p\nsinks: [{table: t}]\nrecord: {fields: {a: &n {type: long, min: 1}, b: *n}}")
                        .record()
                        .fields())
                .allSatisfy(field -> assertThat(field.min()).isEqualTo("1"))
                .hasSize(2);
    }
}
