package dev.millrace.producer.poll;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.millrace.schemas.pipeline.Template;
import java.net.URI;
import java.util.stream.Stream;

/** Edits a URL's query. */
final class UrlQuery {
    private UrlQuery() {}

    /** The URL with this parameter, in place of any that it had of that name. */
    static URI with(URI url, String name, String value) {
        String escaped = Template.escapeForUrl(name);
        Stream<String> others = Stream.of(
                        requireNonNullElse(url.getRawQuery(), "").split("&", -1))
                .filter(pair -> !pair.isEmpty())
                .filter(pair -> Stream.of(name, escaped).noneMatch(pair.replaceFirst("=.*", "")::equals));
        return URI.create(url.toString().replaceFirst("[?#].*", "") + "?"
                + Stream.concat(others, Stream.of(escaped + "=" + Template.escapeForUrl(value)))
                        .collect(joining("&")));
    }
}
