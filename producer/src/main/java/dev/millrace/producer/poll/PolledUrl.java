package dev.millrace.producer.poll;

import static java.util.Objects.requireNonNullElse;

import dev.millrace.formats.InputWarnings;
import dev.millrace.producer.poll.Pager.Request;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.pipeline.RecordSpec;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One URL of a poll, with all its pages.
 *
 * <ul>
 *   <li>A pass that meets a passing failure goes on from that page, in this round or a later one.
 *   <li>The value for {@code since} moves only when a pass has reached the last page, since pages may be in any order.
 * </ul>
 */
final class PolledUrl {
    /** After this many rounds at one page, its link or its cursor is suspected of having expired. */
    static final int ROUNDS_AT_A_PAGE = 5;

    /** The statuses that blame the request, so that sending it again is of no use. */
    private static final Set<Integer> BAD_REQUEST = Set.of(400, 404, 410, 422);

    /** What a page held. A reply of "not modified" does not say. */
    private record Fetched(URI url, String etag, String reply, PageRecords.Summary records, Optional<Request> next) {}

    /** A numbered page has no array of records, which is how some servers end a list. */
    private static final class NoItems extends IOException {
        private static final long serialVersionUID = 1;

        NoItems(String path) {
            super("the reply has no " + Problem.quote(path) + " (items)");
        }
    }

    private final PollSpec spec;
    private final URI list;
    private final String name;
    private final RecordSpec record;
    private final InputWarnings warnings;
    private final PagePublisher publisher;
    private final Map<Integer, Fetched> lastFetched = new HashMap<>();

    private PagingPass pass;
    private volatile Instant restsUntil = Instant.EPOCH;

    PolledUrl(PollSpec spec, int index, RecordSpec record, Warnings warnings, PagePublisher publisher) {
        this.spec = spec;
        this.list = spec.urls().get(index);
        this.name = list.getScheme() + "://" + list.getRawAuthority() + list.getRawPath()
                + (list.getRawQuery() == null || spec.urls().size() == 1 ? "" : " #" + (index + 1));
        this.record = record;
        // The URLs of one source on one server are as a rule served alike, so the first speaks for all.
        this.warnings = InputWarnings.oncePer(spec + " " + list.getRawAuthority(), warnings);
        this.publisher = publisher;
        this.pass = newPass();
    }

    /** The URL without its query, which may hold a secret. */
    String name() {
        return name;
    }

    /** Leaves it out of the rounds for as long as its server has asked. */
    void restFor(Duration time) {
        restsUntil = Instant.now().plus(time);
    }

    boolean isResting() {
        return Instant.now().isBefore(restsUntil);
    }

    private PagingPass newPass() {
        SinceSpec since = spec.since();
        return new PagingPass(
                spec.paging(),
                list,
                since == null
                        ? null
                        : new SinceValue(since, publisher.since(list, since.from()), record.fields(), this::warn));
    }

    /** Fetches and publishes the page that is due, and says whether the pass has more. After a failure it is still due. */
    boolean fetchPage(Path spool) throws IOException {
        Request request = pass.due();
        if (request.number() > spec.maxPages()) {
            throw new MillraceException("there are more than " + spec.maxPages() + " pages (max_pages)");
        }
        Fetched known = pass.since == null ? known(request) : null;
        try (PageDownload reply = PageDownload.of(request.url(), known == null ? "" : known.etag(), spec, spool)) {
            if (known == null || !(reply.isNotModified() || known.reply().equals(reply.fingerprint()))) {
                return read(request, reply);
            }
            // A full last page is not modified when another comes after it, but its Link header is.
            boolean linked = pass.pager.followsHeader() && !reply.link().isEmpty();
            return !endsAsRepeat(known.records())
                    && advance(
                            known.records(),
                            linked
                                    ? pass.pager.after(
                                            request, reply, known.records().count())
                                    : known.next());
        }
    }

    /** Links may hold secrets and are not stored, so after a restart only the last page is known. */
    private @Nullable Fetched known(Request request) {
        Fetched fetched = lastFetched.get(request.number());
        if (fetched != null) {
            return fetched.url().equals(request.url()) ? fetched : null;
        }
        PagePosition stored = publisher.position(list, request.number());
        return stored.last() && stored.url().equals(pass.pager.digestOf(request))
                ? new Fetched(
                        request.url(),
                        stored.etag(),
                        "",
                        new PageRecords.Summary(
                                stored.records(), requireNonNullElse(stored.content(), stored.digest())),
                        Optional.empty())
                : null;
    }

    private boolean read(Request request, PageDownload reply) throws IOException {
        if (mayBePastTheEnd(request) && lacksItems(reply)) {
            throw new NoItems(spec.dialect().items());
        }
        if (pass.since != null && new NextPageMember(reply.body()).isCutShort()) {
            // Once the value had moved, the records that are missing would never be asked for again.
            throw new IOException("the reply ends in the middle of its JSON");
        }
        String origin = request.number() == 1 ? name : name + " page " + request.number();
        PageRecords records = new PageRecords(reply, origin, spec.dialect(), record, warnings);
        PageRecords.Summary summary = records.summarize();
        if (endsAsRepeat(summary)) {
            return false;
        }
        lastFetched.remove(request.number());
        Optional<Request> next;
        try {
            next = pass.pager.after(request, reply, summary.count());
        } catch (MillraceException noWayOn) {
            publish(records, summary, false);
            throw noWayOn;
        }
        publish(records, summary, next.isEmpty());
        if (next.isEmpty() && summary.count() > 0) {
            warnOfUnreadPages(request, reply);
        }
        lastFetched.put(request.number(), new Fetched(request.url(), reply.etag(), reply.fingerprint(), summary, next));
        return advance(summary, next);
    }

    private void publish(PageRecords records, PageRecords.Summary summary, boolean last) throws IOException {
        if (pass.since != null) {
            records.forEach(pass.since::see);
        }
        PageDownload reply = records.reply();
        PagePosition whole = new PagePosition(
                pass.pager.digestOf(pass.due()),
                reply.digest(),
                summary.count(),
                true,
                reply.etag(),
                last,
                summary.digest());
        publisher.publish(list, pass.due().number(), records, whole, pass.since);
    }

    /** Ends the pass if the server has answered a page's number or cursor with the records of an earlier page. */
    private boolean endsAsRepeat(PageRecords.Summary records) {
        int number = pass.due().number();
        int earlier = pass.pageWith(records);
        if (earlier == 0) {
            return false;
        }
        String complaint = "has the same records as page " + earlier;
        if (!pass.due().doubt().isEmpty()) {
            throw new MillraceException("it " + complaint);
        }
        if (spec.paging() instanceof Paging.Links) {
            warn("repeat", "page %d %s, so rows will repeat".formatted(number, complaint));
            return false;
        }
        boolean numbered = spec.paging() instanceof Paging.Numbered;
        warn(
                "repeat",
                "page %d %s, so the list is taken to end before it; if it goes on, the server is ignoring %s"
                        .formatted(number, complaint, numbered ? "page.param" : "cursor.param"));
        // Some servers answer every number beyond the end with the last page.
        endPass(numbered && earlier > 1 && earlier == number - 1);
        return true;
    }

    private boolean advance(PageRecords.Summary records, Optional<Request> next) {
        if (next.isPresent() && pass.advance(records, next.get())) {
            return true;
        }
        boolean whole = next.isEmpty() || records.count() == 0;
        if (!whole) {
            warn(
                    "loop",
                    "page %d gives a %s that has been followed already, so the list is taken to end there"
                            .formatted(
                                    pass.due().number(), spec.paging() instanceof Paging.Cursor ? "cursor" : "link"));
        }
        endPass(whole);
        return false;
    }

    private void endPass(boolean reachedTheEnd) {
        if (reachedTheEnd && pass.since != null) {
            publisher.storeSince(list, pass.since);
        }
        pass = newPass();
    }

    /** Leaves the page that has failed until another round. Returns the trouble to show, if it is one. */
    Optional<String> giveUp(Exception failure, Path spool) {
        Request request = pass.due();
        String why = failure instanceof IOException io ? MillraceException.explain(io) : failure.getMessage();
        int status = failure instanceof PageDownload.Refused refused ? refused.status : 0;
        boolean throttled = failure instanceof PageDownload.Refused refused && refused.isThrottling();
        boolean absent = mayBePastTheEnd(request) && (status == 404 || failure instanceof NoItems);
        if (absent && serves(pass.previous(), spool)) {
            warn("end", "page %d: %s, so the list is taken to end before it".formatted(request.number(), why));
            endPass(true);
            return Optional.empty();
        }
        boolean hopeless = request.number() == 1
                || request.number() > spec.maxPages()
                || (BAD_REQUEST.contains(status) && !absent && !throttled);
        if (hopeless || (!throttled && pass.failRound() >= ROUNDS_AT_A_PAGE && serves(pass.pager.first(), spool))) {
            endPass(false);
        }
        return Optional.of((request.number() == 1 ? "" : "page " + request.number() + ": ")
                + why
                + (throttled ? "" : request.doubt()));
    }

    /** Asks for a page that has been read, to tell a fault of one page from a fault of the whole server. */
    private boolean serves(Request request, Path spool) {
        try (PageDownload reply = PageDownload.of(request.url(), "", spec, spool)) {
            return !lacksItems(reply);
        } catch (IOException | MillraceException e) {
            return false;
        }
    }

    private boolean mayBePastTheEnd(Request request) {
        return spec.paging() instanceof Paging.Numbered && request.number() > 1;
    }

    private boolean lacksItems(PageDownload reply) throws IOException {
        return !spec.dialect().items().isEmpty()
                && new NextPageMember(reply.body()).lacks(spec.dialect().items());
    }

    /** A last page may well name a next one that it does not have, so only a first page is doubted. */
    private void warnOfUnreadPages(Request request, PageDownload reply) throws IOException {
        if (request.number() == 1 && !spec.dialect().items().isEmpty()) {
            new NextPageMember(reply.body())
                    .signOfMorePages()
                    .ifPresent(path -> warn(
                            "unread",
                            "the reply has %s, but only its first page is read; see that the source's next, cursor or page leads to the others"
                                    .formatted(Problem.quote(path))));
        }
    }

    private void warn(String cause, String complaint) {
        warnings.tell(cause, () -> name + ": " + complaint);
    }
}
