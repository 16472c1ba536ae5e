package dev.millrace.schemas.pipeline;

import static java.util.Objects.requireNonNull;

import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.field.Json;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads the {@code enrich} block, and sorts the lookups so that each follows those that it needs. */
final class LookupsReader {
    private static final int MAX_LOOKUPS = 32;
    private static final Pattern RATE = Pattern.compile("(\\d{1,9}(?:\\.\\d{1,3})?) ?/ ?([smh])");

    private final Map<String, Section> sections = new LinkedHashMap<>();
    private final Map<String, List<Field>> added = new HashMap<>();
    private final Map<String, Field> known = new LinkedHashMap<>();
    private final Map<String, String> providers = new HashMap<>();
    private final Map<String, LookupSpec> sorted = new LinkedHashMap<>();

    private LookupsReader() {}

    static List<LookupSpec> read(Setting enrich, RecordSpec record, ColumnsReader columns) {
        if (enrich.entries().size() > MAX_LOOKUPS) {
            throw enrich.error("a pipeline may have at most " + MAX_LOOKUPS + " lookups");
        }
        LookupsReader reader = new LookupsReader();
        record.fields().forEach(field -> reader.known.put(field.name(), field));
        enrich.entries().forEach((name, setting) -> reader.declare(name, setting, columns));
        reader.sections.keySet().forEach(name -> reader.visit(name, List.of()));
        return List.copyOf(reader.sorted.values());
    }

    private void declare(String name, Setting setting, ColumnsReader columns) {
        Section lookup = setting.section(
                "table",
                "sql",
                "http",
                "plugin",
                "key",
                "match",
                "fields",
                "missing",
                "concurrency",
                "batch",
                "timeout",
                "retries",
                "rate",
                "cache",
                "cache_size",
                "format",
                "url",
                "headers",
                "body",
                "items",
                "max_reply",
                "jar",
                "settings");
        List<Field> fields = columns.fields(lookup.require("fields"));
        sections.put(name, lookup);
        added.put(name, fields);
        for (Field field : fields) {
            known.put(field.name(), field);
            providers.put(field.name(), name);
        }
    }

    private void visit(String name, List<String> needers) {
        if (sorted.containsKey(name)) {
            return;
        }
        Section lookup = requireNonNull(sections.get(name));
        List<String> path = Stream.concat(needers.stream(), Stream.of(name)).toList();
        if (needers.contains(name)) {
            throw lookup.self()
                    .error("the lookups form a cycle: "
                            + String.join(" needs ", path.subList(path.indexOf(name), path.size())));
        }
        List<Column> key = new ArrayList<>();
        for (Setting part : lookup.require("key").items()) {
            String field = part.oneOf(known.keySet(), "field");
            key.add(requireNonNull(known.get(field)).column());
            if (providers.containsKey(field)) {
                visit(providers.get(field), path);
            }
        }
        sorted.put(name, lookup(name, lookup, List.copyOf(key)));
    }

    private LookupSpec lookup(String name, Section lookup, List<Column> key) {
        List<Setting> names =
                lookup.get("match", Setting::items, lookup.require("key").items());
        if (key.isEmpty() || names.size() != key.size()) {
            throw lookup.self().error("needs at least one key field, and as many names in \"match\" as in \"key\"");
        }
        List<Field> match = IntStream.range(0, key.size())
                .mapToObj(i -> Field.of(names.get(i).text(), key.get(i).type()))
                .toList();
        LookupSpec.Service service = service(lookup, key);
        return new LookupSpec(
                name,
                service,
                key,
                match,
                requireNonNull(added.get(name)),
                limits(lookup, service instanceof LookupSpec.Sql),
                lookup.get("missing", missing -> missing.choice(LookupSpec.Missing.class), LookupSpec.Missing.KEEP),
                lookup.self().location());
    }

    private static LookupSpec.Service service(Section lookup, List<Column> key) {
        String kind = lookup.kind("table", "sql", "http", "plugin");
        onlyFor("table", kind, lookup, "format");
        onlyFor("sql", kind, lookup, "url");
        onlyFor("http", kind, lookup, "headers", "body", "items", "max_reply");
        onlyFor("plugin", kind, lookup, "jar", "settings");
        Setting target = lookup.require(kind);
        return switch (kind) {
            case "table" -> {
                lookup.forbid(
                        "does not apply to a table, which is held in memory",
                        "concurrency",
                        "batch",
                        "timeout",
                        "retries",
                        "rate",
                        "cache",
                        "cache_size");
                yield new LookupSpec.Table(target.filePath(), lookup.orNull("format", setting -> setting));
            }
            case "sql" -> new LookupSpec.Sql(target.text(), lookup.orNull("url", Setting::databaseUrl));
            case "http" -> http(lookup, key);
            default ->
                new LookupSpec.Plugin(
                        target.text(),
                        lookup.orNull("jar", Setting::filePath),
                        lookup.get("settings", Setting::textEntries, Map.of()),
                        Secrets.ofSettings(lookup.get("settings", Setting::entries, Map.of())));
        };
    }

    private static void onlyFor(String owner, String kind, Section lookup, String... keys) {
        if (!kind.equals(owner)) {
            lookup.forbid("applies only to " + owner + " lookups", keys);
        }
    }

    private static LookupSpec.Http http(Section lookup, List<Column> key) {
        boolean batched = lookup.find("batch").isPresent();
        List<String> fields = key.stream().map(Column::name).toList();
        Setting address = lookup.require("http");
        Template url = template(address, batched ? List.of() : fields);
        Template body = lookup.orNull("body", setting -> template(setting, batched ? List.of("keys") : fields));
        // The key must not choose the host, or a record could send the headers' secrets anywhere.
        if (!url.text().matches("https?://[^/?#{}@\\s]+([/?][^#\\s]*)?")
                || Template.webAddress(url.fill(name -> "x")).isEmpty()) {
            throw address.error("must be an http:// or https:// URL, with no user name or placeholder in its host");
        }
        if (body != null && Json.compact(body.fill(name -> "null")).isEmpty()) {
            throw lookup.require("body").error("must be JSON, with each placeholder in the place of a whole value");
        }
        boolean sendsKey = body == null
                ? batched || !url.placeholders().isEmpty()
                : !(url.placeholders().isEmpty() && body.placeholders().isEmpty());
        if (!sendsKey) {
            throw address.error("the request does not carry the key; add {" + (batched ? "keys" : fields.get(0)) + "}");
        }
        return new LookupSpec.Http(
                url,
                batched,
                lookup.get("headers", Setting::headers, Map.of()),
                body,
                lookup.get("items", Setting::text, ""),
                lookup.get(
                        "max_reply",
                        size -> size.size(ByteSize.kilobytes(1), ByteSize.megabytes(256)),
                        ByteSize.megabytes(batched ? 4 : 1)),
                Secrets.ofRequest(lookup));
    }

    private static Template template(Setting setting, List<String> allowed) {
        Template template = new Template(setting.text());
        for (String name : template.placeholders()) {
            if (!allowed.contains(name)) {
                throw setting.error(
                        allowed.isEmpty()
                                ? "with \"batch\" the keys go in the body, so the URL cannot hold {" + name + "}"
                                : NameSuggestion.unknown("placeholder", name, allowed));
            }
        }
        return template;
    }

    private static LookupSpec.Limits limits(Section lookup, boolean sql) {
        return new LookupSpec.Limits(
                lookup.get("concurrency", setting -> setting.count(1, 100_000), sql ? 8 : 32),
                lookup.get("batch", setting -> setting.count(1, 100_000), sql ? 1000 : 1),
                lookup.get("timeout", Setting::positiveDuration, Duration.ofSeconds(5)),
                lookup.get("retries", setting -> setting.count(0, 100), 3),
                lookup.get("rate", LookupsReader::spacing, Duration.ZERO),
                lookup.get("cache", Setting::duration, Duration.ZERO),
                lookup.get(
                        "cache_size",
                        size -> size.size(ByteSize.kilobytes(1), ByteSize.megabytes(1 << 20)),
                        ByteSize.megabytes(32)));
    }

    private static Duration spacing(Setting setting) {
        Matcher rate = RATE.matcher(setting.text());
        if (!rate.matches() || Double.parseDouble(rate.group(1)) == 0) {
            throw setting.error("must be a number of calls such as 200/s, 30/m or 1000/h");
        }
        Duration period = Duration.parse("PT1" + rate.group(2));
        return Duration.ofNanos((long) Math.ceil(period.toNanos() / Double.parseDouble(rate.group(1))));
    }
}
