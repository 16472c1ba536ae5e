package dev.millrace.producer.poll;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.millrace.formats.TextDecoding;
import dev.millrace.runtime.RetryAfter;
import dev.millrace.schemas.MillraceException;
import java.io.Closeable;
import java.io.EOFException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A reply, with its body in a temporary file.
 *
 * @param digest of the body; empty if the server said that it has not changed
 * @param link the next page according to the Link header, or empty
 */
record PageDownload(URI url, Path body, String digest, String etag, String link, String contentType)
        implements Closeable {
    private static final int MAX_REDIRECTS = 5;
    private static final Pattern NEXT_LINK =
            Pattern.compile("<([^>]*+)>[^,<]*;\\s*rel=\"?(?:[^\",]* )?next\\b", Pattern.CASE_INSENSITIVE);

    /** The server answered, but not with a page. */
    static final class Refused extends IOException {
        private static final long serialVersionUID = 1;

        final int status;
        final Duration retryAfter;

        Refused(int status, Duration retryAfter) {
            super("the server answered HTTP " + status);
            this.status = status;
            this.retryAfter = retryAfter;
        }

        /** Whether the server has asked for a pause. */
        boolean isThrottling() {
            return status == 429 || !retryAfter.isZero();
        }
    }

    /** Fetches a URL. With an ETag, the server may answer that nothing has changed. */
    static PageDownload of(URI first, String etag, PollSpec spec, Path directory) throws IOException {
        Instant deadline = Instant.now().plus(spec.timeout());
        URI url = first;
        for (int redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
            HttpURLConnection connection = connect(url, etag, spec);
            int status = connection.getResponseCode();
            if (status / 100 == 2 || (status == 304 && !etag.isEmpty())) {
                return save(url, connection, spec, directory, deadline);
            }
            String location = connection.getHeaderField("Location");
            Duration retryAfter = RetryAfter.parse(connection.getHeaderField("Retry-After"));
            connection.disconnect();
            if (status / 100 != 3 || location == null) {
                throw new Refused(status, retryAfter);
            }
            url = sameServer(url, location);
        }
        throw new IOException("there are more than " + MAX_REDIRECTS + " redirects");
    }

    private static HttpURLConnection connect(URI url, String etag, PollSpec spec) throws IOException {
        HttpURLConnection connection = (HttpURLConnection) url.toURL().openConnection();
        int timeout = (int) Math.min(Integer.MAX_VALUE, spec.timeout().toMillis());
        connection.setConnectTimeout(timeout);
        connection.setReadTimeout(timeout);
        connection.setInstanceFollowRedirects(false);
        Map.of("Accept", "application/json, text/csv, */*", "Accept-Encoding", "gzip", "User-Agent", "millrace")
                .forEach(connection::setRequestProperty);
        spec.headers().forEach(connection::setRequestProperty);
        if (!etag.isEmpty()) {
            connection.setRequestProperty("If-None-Match", etag);
        }
        return connection;
    }

    /** Resolves a link. It must stay on the same server, since the request's headers may hold secrets. */
    static URI sameServer(URI base, String link) {
        try {
            String escaped = link.replace(" ", "%20").replace("|", "%7C");
            URI target = escaped.startsWith("?")
                    ? new URI(base.toString().replaceFirst("[?#].*", "") + escaped)
                    : base.resolve(new URI(escaped));
            if (!base.getScheme().equalsIgnoreCase(target.getScheme())
                    || !base.getRawAuthority().equalsIgnoreCase(target.getRawAuthority())) {
                throw new MillraceException("a link or redirect leads to another server, and is not followed");
            }
            return target;
        } catch (URISyntaxException e) {
            throw new MillraceException("a link is not a valid URL", e);
        }
    }

    private static PageDownload save(
            URI url, HttpURLConnection connection, PollSpec spec, Path directory, Instant deadline) throws IOException {
        Path file = Files.createTempFile(directory, "reply", null);
        MessageDigest digest = Digests.sha256();
        try (InputStream in = TextDecoding.unzipped(new WholeBody(connection));
                OutputStream out = new DigestOutputStream(Files.newOutputStream(file), digest)) {
            byte[] buffer = new byte[1 << 16];
            long size = 0;
            for (int count; (count = in.read(buffer)) >= 0; out.write(buffer, 0, count)) {
                size += count;
                if (size > spec.maxReply().bytes() || Instant.now().isAfter(deadline)) {
                    throw new IOException(
                            size > spec.maxReply().bytes()
                                    ? "the reply is over the limit of " + spec.maxReply() + " (max_reply)"
                                    : "the reply took longer than the timeout");
                }
            }
        } catch (IOException e) {
            connection.disconnect();
            Files.delete(file);
            throw e;
        }
        Matcher link = NEXT_LINK.matcher(connection.getHeaderFields().entrySet().stream()
                .filter(header -> "Link".equalsIgnoreCase(header.getKey()))
                .flatMap(header -> header.getValue().stream())
                .collect(joining(",")));
        return new PageDownload(
                url,
                file,
                connection.getResponseCode() == 304 ? "" : HexFormat.of().formatHex(digest.digest()),
                requireNonNullElse(connection.getHeaderField("ETag"), ""),
                link.find() ? link.group(1) : "",
                requireNonNullElse(connection.getContentType(), ""));
    }

    /** The same for two replies only if nothing that is read of them differs. */
    String fingerprint() {
        return digest + etag + link;
    }

    boolean isNotModified() {
        return digest.isEmpty();
    }

    @Override
    public void close() throws IOException {
        Files.delete(body);
    }

    /** The JDK takes a connection that is cut before Content-Length is reached for the body's end. */
    private static final class WholeBody extends FilterInputStream {
        private long missing;

        WholeBody(HttpURLConnection connection) throws IOException {
            super(connection.getInputStream());
            missing = connection.getResponseCode() == 304 ? 0 : connection.getContentLengthLong();
        }

        @Override
        public int read() throws IOException {
            byte[] one = new byte[1];
            return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
        }

        @Override
        public int read(byte[] into, int offset, int length) throws IOException {
            int count = super.read(into, offset, length);
            if (count < 0 && missing > 0) {
                throw new EOFException("the reply was cut short");
            }
            missing -= Math.max(0, count);
            return count;
        }
    }
}
