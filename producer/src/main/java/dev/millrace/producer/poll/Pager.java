package dev.millrace.producer.poll;

import dev.millrace.producer.poll.NextPageMember.Member;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.Problem;
import java.io.IOException;
import java.net.URI;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Finds the request for each page of a list.
 *
 * @param list the list's URL, with no page or cursor in it
 */
record Pager(Paging paging, URI list) {
    private static final Pattern SURELY_A_LINK = Pattern.compile("(?is)https?://.*|/.*|.*\\?.*");

    /**
     * The request for a page.
     *
     * @param doubt what to add to a failure, if the link that led here may have been something else; otherwise empty
     */
    record Request(URI url, int number, String doubt) {}

    Request first() {
        return paging instanceof Paging.Numbered pages ? numbered(pages, 1) : new Request(list, 1, "");
    }

    boolean followsHeader() {
        return paging instanceof Paging.Links links && links.path().isEmpty();
    }

    /** Stands for a request in a position. Whether a page is the last depends on the settings too. */
    String digestOf(Request request) {
        return Digests.of(request.url() + (followsHeader() ? "" : " " + paging));
    }

    /**
     * The request for the page after this one, unless it is the last.
     *
     * @throws MillraceException if the reply names its next page in a way that the source's settings do not describe
     */
    Optional<Request> after(Request request, PageDownload reply, long records) throws IOException {
        int number = request.number() + 1;
        if (paging instanceof Paging.Numbered pages) {
            return records == 0 ? Optional.empty() : Optional.of(numbered(pages, number));
        }
        if (paging instanceof Paging.Cursor cursor) {
            return cursorIn(reply, cursor.from())
                    .map(value -> new Request(UrlQuery.with(list, cursor.param(), value), number, ""));
        }
        String path = ((Paging.Links) paging).path();
        if (path.isEmpty()) {
            return reply.link().isEmpty() ? Optional.empty() : Optional.of(linked(reply, reply.link(), number, ""));
        }
        return linkIn(reply, path)
                .map(link -> linked(
                        reply,
                        link,
                        number,
                        SURELY_A_LINK.matcher(link).matches()
                                ? ""
                                : "; if %s is not a link, replace next with page: {param: NAME}, or with %s"
                                        .formatted(Problem.quote(path), cursorSetting(path))));
    }

    private Request numbered(Paging.Numbered pages, int number) {
        return new Request(
                UrlQuery.with(list, pages.param(), Integer.toString(pages.start() + number - 1)), number, "");
    }

    private static Request linked(PageDownload reply, String link, int number, String doubt) {
        try {
            return new Request(PageDownload.sameServer(reply.url(), link), number, doubt);
        } catch (MillraceException e) {
            throw new MillraceException(e.getMessage() + doubt, e);
        }
    }

    private static Optional<String> linkIn(PageDownload reply, String path) throws IOException {
        Member member = new NextPageMember(reply.body()).at(path);
        if (member instanceof Member.Text text) {
            return Optional.of(text.text());
        }
        if (member instanceof Member.None) {
            return Optional.empty();
        }
        throw new MillraceException(
                member instanceof Member.Structure structure
                        ? tooShallow(path, "a link", "next", structure)
                        : "%s in the reply is %s, not a link; replace next with page: {param: NAME}, or with %s"
                                .formatted(
                                        Problem.quote(path),
                                        member instanceof Member.True ? "true" : "a number",
                                        cursorSetting(member instanceof Member.True ? "PATH" : path)));
    }

    private static Optional<String> cursorIn(PageDownload reply, String path) throws IOException {
        Member member = new NextPageMember(reply.body()).at(path);
        if (member instanceof Member.Text text) {
            return Optional.of(text.text());
        }
        if (member instanceof Member.Numeral number) {
            return Optional.of(number.text());
        }
        if (member instanceof Member.None) {
            return Optional.empty();
        }
        throw new MillraceException(
                member instanceof Member.Structure structure
                        ? tooShallow(path, "a cursor", "cursor.from", structure)
                        : Problem.quote(path)
                                + " in the reply is true, not a cursor; set cursor.from to another path, or use page");
    }

    private static String tooShallow(String path, String wanted, String setting, Member.Structure found) {
        return "%s in the reply holds other values, and is not %s; set %s to a deeper path, such as %s"
                .formatted(Problem.quote(path), wanted, setting, Problem.quote(found.deeperPath()));
    }

    private static String cursorSetting(String from) {
        return "cursor: {from: " + from + ", param: NAME}";
    }
}
