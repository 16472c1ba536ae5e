package dev.millrace.schemas.pipeline;

import static java.util.Objects.requireNonNull;

import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.format.Format;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads the entries of {@code sources}. */
final class SourcesReader {
    private static final Map<String, List<String>> OWN_KEYS = Map.of(
            "file", List.of("follow", "repeated"),
            "http", List.of("token", "public", "tls", "max_body"),
            "tcp", List.of("ack", "tls", "max_line", "max_connections", "idle_timeout"),
            "poll", PollReader.KEYS,
            "topic", List.of("items"));

    private SourcesReader() {}

    static List<SourceSpec> read(Setting setting, String pipeline, RecordSpec record) {
        Set<String> seen = new HashSet<>();
        List<SourceSpec> sources = new ArrayList<>();
        for (Setting item : setting.items()) {
            SourceSpec source = source(item, pipeline, record);
            String once = source instanceof SourceSpec.Topic topic
                    ? topic.name()
                    : source instanceof SourceSpec.StandardInput ? "-" : null;
            if (once != null && !seen.add(once)) {
                throw item.error(once + " is listed twice");
            }
            sources.add(source);
        }
        return List.copyOf(sources);
    }

    private static SourceSpec source(Setting setting, String pipeline, RecordSpec record) {
        List<String> all = Stream.concat(
                        OWN_KEYS.keySet().stream(),
                        Stream.concat(OWN_KEYS.values().stream().flatMap(List::stream), DialectReader.KEYS.stream()))
                .distinct()
                .sorted()
                .toList();
        Section source = setting.section(all);
        String kind = source.kind("file", "http", "tcp", "poll", "topic");
        source.forbid(
                "does not apply to a " + kind + " source",
                all.stream()
                        .filter(key -> !key.equals(kind)
                                && !requireNonNull(OWN_KEYS.get(kind)).contains(key)
                                && (kind.equals("topic") || !DialectReader.KEYS.contains(key)))
                        .toArray(String[]::new));
        Setting target = source.require(kind);
        return switch (kind) {
            case "file" -> file(source, target);
            case "http" -> http(source, target);
            case "tcp" -> tcp(source, target, record);
            case "poll" -> PollReader.read(source, target);
            default ->
                new SourceSpec.Topic(
                        target.topicName(pipeline), DialectReader.read(source).withFormat(Format.JSON), target.place());
        };
    }

    private static SourceSpec file(Section source, Setting path) {
        if (path.text().equals("-")) {
            source.forbid("does not apply to standard input, which is read until it is closed", "follow");
            source.forbid("does not apply to standard input, which has no position", "repeated");
            return new SourceSpec.StandardInput(DialectReader.read(source), path.place());
        }
        path.filePath();
        return new SourceSpec.File(
                path.text(),
                source.get("follow", Setting::flag, false),
                source.get("repeated", choice -> choice.choice(SourceSpec.Repeated.class), SourceSpec.Repeated.READ),
                DialectReader.read(source),
                path.place());
    }

    private static SourceSpec http(Section source, Setting target) {
        ListenAddress address = address(target);
        String token = source.orNull(
                "token",
                setting -> setting.matching(
                        Pattern.compile("[\\x21-\\x7e]{1,1024}"), "1 to 1024 visible ASCII characters"));
        if (!address.isLoopback() && token == null && !source.get("public", Setting::flag, false)) {
            throw target.error("anyone who can reach " + address
                    + " could publish; set a \"token\", or \"public: true\" if that is meant");
        }
        return new SourceSpec.Http(
                address,
                token,
                source.orNull("tls", SourcesReader::tls),
                source.get(
                        "max_body",
                        size -> size.size(ByteSize.kilobytes(1), ByteSize.megabytes(64)),
                        ByteSize.megabytes(16)),
                DialectReader.read(source),
                target.place());
    }

    private static SourceSpec tcp(Section source, Setting target, RecordSpec record) {
        source.forbid("does not apply to a tcp source", "encoding");
        String ack = source.orNull(
                "ack",
                setting -> setting.matching(
                        Pattern.compile("[\\x20-\\x7e]{1,64}"), "true, false or a short line of text"));
        return new SourceSpec.Tcp(
                address(target),
                "false".equalsIgnoreCase(ack) ? null : "true".equalsIgnoreCase(ack) ? "OK" : ack,
                source.orNull("tls", SourcesReader::tls),
                source.get(
                        "max_line",
                        size -> size.size(new ByteSize(64), record.maxSize()),
                        new ByteSize(Math.min(
                                ByteSize.kilobytes(16).bytes(), record.maxSize().bytes()))),
                source.get("max_connections", count -> count.count(1, 1_000_000), 10_000),
                source.get("idle_timeout", Setting::positiveDuration, Duration.ofMinutes(10)),
                DialectReader.read(source),
                target.place());
    }

    private static ListenAddress address(Setting setting) {
        return ListenAddress.parse(setting.text())
                .orElseThrow(() -> setting.error("must be an address such as 127.0.0.1:8080"));
    }

    private static SourceSpec.Tls tls(Setting setting) {
        Section tls = setting.section("cert", "key");
        return new SourceSpec.Tls(
                tls.require("cert").filePath(), tls.require("key").filePath(), setting.place());
    }
}
