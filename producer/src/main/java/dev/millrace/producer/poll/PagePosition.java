package dev.millrace.producer.poll;

import org.jspecify.annotations.Nullable;

/**
 * What has been published of a page. URLs may hold secrets, so only their digests are stored.
 *
 * @param url the digest of the request, from {@link Pager#digestOf}
 * @param digest of the reply's whole body
 * @param records how many of the reply's records have been published
 * @param etag set once all of them have
 * @param last whether the list ended with this page
 * @param content the digest of the records alone; the first release did not store it
 */
record PagePosition(
        String url,
        String digest,
        long records,
        boolean finished,
        String etag,
        boolean last,
        @Nullable String content) {
    static final String PREFIX = "poll:";
    static final PagePosition NONE = new PagePosition("", "", 0, false, "", false, null);

    boolean hasRecordsOf(PagePosition other) {
        return content == null ? digest.equals(other.digest) : content.equals(other.content);
    }

    /** Whether it has nothing to add to the other but the digest of an envelope that has changed. */
    boolean addsNothingTo(PagePosition other) {
        return equals(new PagePosition(
                other.url, digest, other.records, other.finished, other.etag, other.last, other.content));
    }

    /** The position when only so many of the records have been published. */
    PagePosition upTo(long count) {
        return count == records ? this : new PagePosition(url, digest, count, false, "", last, content);
    }
}
