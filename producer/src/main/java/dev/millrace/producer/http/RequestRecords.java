package dev.millrace.producer.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;

import dev.millrace.formats.Dialect;
import dev.millrace.formats.Format;
import dev.millrace.formats.Frame;
import dev.millrace.formats.Framer;
import dev.millrace.formats.InputWarnings;
import dev.millrace.formats.TextDecoding;
import dev.millrace.formats.form.FormFormat;
import dev.millrace.formats.json.MessageFramer;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.pipeline.RecordSpec;
import dev.millrace.schemas.record.Origin;
import dev.millrace.schemas.record.RawRecord;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the records in an HTTP request. */
record RequestRecords(HttpSpec source, RecordSpec record, InputWarnings warnings) {
    static final int MAX_RECORDS = MessageFramer.MAX_RECORDS;

    /** Phones can often set a URL but no header, so a form may carry the token. It is never stored with the record. */
    static final String TOKEN_PARAMETER = "token";

    List<Frame> read(byte[] sent, @Nullable String contentType, String query, String peer) {
        try {
            byte[] body = TextDecoding.unzipped(new ByteArrayInputStream(sent))
                    .readNBytes((int) source.maxBody().bytes() + 1);
            if (body.length > source.maxBody().bytes()) {
                throw tooLarge();
            }
            Optional<Format> implied = Format.ofContentType(contentType);
            boolean form = source.dialect().format() == Format.FORM;
            if (form
                    ? implied.isEmpty() || body.length == 0
                    : source.dialect().format() == null && isForm(contentType, body)) {
                return List.of(form(query, body, peer));
            }
            Dialect dialect = form
                    ? source.dialect().withFormat(implied.orElseThrow())
                    : source.dialect().orFormat(implied);
            return frames(
                    dialect.framer(new ByteArrayInputStream(body), peer, record.fields(), record.maxSize(), warnings));
        } catch (IOException e) {
            throw new RequestRefusedException(400, "the body is not valid gzip: " + MillraceException.explain(e));
        } catch (MillraceException e) {
            throw new RequestRefusedException(400, String.valueOf(e.getMessage()));
        }
    }

    RequestRefusedException tooLarge() {
        return new RequestRefusedException(413, "the body is over the limit of " + source.maxBody() + " (max_body)");
    }

    /** curl gives every body the form type unless it is told otherwise, so the body has to look like one too. */
    private static boolean isForm(@Nullable String contentType, byte[] body) {
        return contentType != null
                && contentType.contains("x-www-form-urlencoded")
                && new String(body, 0, Math.min(body.length, 256), ISO_8859_1).matches("(?s)[\\w.%+-]+=.*");
    }

    private Frame form(String query, byte[] body, String peer) {
        String parameters = Stream.of(query, new String(body, ISO_8859_1).strip())
                .filter(part -> !part.isEmpty())
                .collect(joining("&"));
        if (source.token() != null) {
            parameters = ("&" + parameters)
                    .replaceAll("&" + TOKEN_PARAMETER + "=[^&]*", "")
                    .replaceFirst("^&", "");
        }
        if (parameters.isEmpty()) {
            throw new RequestRefusedException(400, "the request has no parameters");
        }
        return Frame.ofMessage(
                new RawRecord(new Origin(peer, FormFormat.LAYOUT), 1, parameters.getBytes(ISO_8859_1)),
                record.maxSize());
    }

    private static List<Frame> frames(Framer framer) throws IOException {
        List<Frame> frames = new ArrayList<>();
        for (Frame frame = framer.next(); frame != null; frame = framer.next()) {
            if (frames.size() == MAX_RECORDS) {
                throw new RequestRefusedException(413, "the body has more than " + MAX_RECORDS + " records");
            }
            frames.add(frame);
        }
        return frames;
    }
}
