package dev.millrace.producer.poll;

import dev.millrace.formats.DialectReader;
import dev.millrace.producer.publish.SourcePositions;
import dev.millrace.producer.publish.TransactionalPublisher;
import dev.millrace.producer.source.SourceConnector;
import dev.millrace.runtime.Service;
import dev.millrace.runtime.ServiceContext;
import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.pipeline.RecordSpec;
import dev.millrace.schemas.pipeline.Section;
import dev.millrace.schemas.pipeline.Setting;
import dev.millrace.schemas.pipeline.SourceSpec;
import dev.millrace.schemas.pipeline.Template;
import java.net.URI;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The {@code poll} source. */
public final class PollConnector implements SourceConnector {

    private static final int MAX_URLS = 10_000;
    private static final Pattern NAME = Pattern.compile("\\P{Cntrl}{1,200}");

    @Override
    public String key() {
        return "poll";
    }

    @Override
    public List<String> settings() {
        return DialectReader.keysAnd(
                "every",
                "each",
                "headers",
                "next",
                "cursor",
                "page",
                "since",
                "concurrency",
                "timeout",
                "max_pages",
                "max_reply");
    }

    @Override
    public List<Service> readers(ServiceContext context, TransactionalPublisher publisher, SourcePositions positions) {
        return context.pipeline().sources(PollSpec.class).stream()
                .<Service>map(spec -> new PollSource(context, spec, publisher, positions))
                .toList();
    }

    @Override
    public SourceSpec read(Section source, Setting target, String pipeline, RecordSpec record) {
        List<URI> urls = target.items().stream()
                .flatMap(url -> expand(url, source.get("each", Setting::entries, Map.of())))
                .distinct()
                .limit(MAX_URLS + 1)
                .toList();
        if (urls.isEmpty() || urls.size() > MAX_URLS) {
            throw target.error("needs from 1 to " + MAX_URLS + " URLs");
        }
        Paging paging = paging(source);
        return new PollSpec(
                urls,
                source.require("every").positiveDuration(),
                source.get("headers", Setting::headers, Map.of()),
                paging,
                source.orNull("since", since -> since(since, paging)),
                source.get("concurrency", count -> count.count(1, 256), 4),
                source.get("timeout", Setting::positiveDuration, Duration.ofSeconds(60)),
                source.get("max_pages", count -> count.count(1, 1_000_000), 1000),
                source.get(
                        "max_reply",
                        size -> size.size(ByteSize.kilobytes(1), ByteSize.megabytes(1 << 20)),
                        ByteSize.megabytes(256)),
                DialectReader.read(source),
                target.location());
    }

    /** One URL for each combination of the values that {@code each} gives its placeholders. */
    private static Stream<URI> expand(Setting url, Map<String, Setting> each) {
        Stream<String> texts = Stream.of(url.text());
        for (String name : new LinkedHashSet<>(new Template(url.text()).placeholders())) {
            Setting values = each.get(name);
            if (values == null) {
                throw url.error("list the values of {" + name + "} under \"each\"");
            }
            texts = texts.flatMap(text -> values.items().stream()
                    .map(value -> text.replace("{" + name + "}", Template.escapeForUrl(value.text()))));
        }
        return texts.map(text -> Template.webAddress(text)
                .orElseThrow(() -> url.error("must be an http:// or https:// URL, with no user name in it")));
    }

    private static Paging paging(Section source) {
        if (source.find("cursor").isPresent()) {
            source.forbid("cannot be set together with cursor", "next", "page");
            Section cursor = source.require("cursor").section("from", "param");
            return new Paging.Cursor(name(cursor, "from"), name(cursor, "param"));
        }
        if (source.find("page").isPresent()) {
            source.forbid("cannot be set together with page", "next");
            Section page = source.require("page").section("param", "start");
            return new Paging.Numbered(
                    name(page, "param"), page.get("start", start -> start.count(0, 1_000_000_000), 1));
        }
        return new Paging.Links(source.get("next", Setting::text, ""));
    }

    private static SinceSpec since(Setting setting, Paging paging) {
        Section since = setting.section("from", "param", "start");
        String param = name(since, "param");
        if ((paging instanceof Paging.Cursor cursor && cursor.param().equals(param))
                || (paging instanceof Paging.Numbered page && page.param().equals(param))) {
            throw since.require("param").error("is also the parameter that turns the pages");
        }
        return new SinceSpec(name(since, "from"), param, since.orNull("start", Setting::text));
    }

    private static String name(Section section, String key) {
        return section.require(key).matching(NAME, "a name of 1 to 200 characters");
    }
}
