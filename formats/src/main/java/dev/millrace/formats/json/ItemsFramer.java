package dev.millrace.formats.json;

import dev.millrace.formats.Frame;
import dev.millrace.formats.Framer;
import dev.millrace.formats.InputWarnings;
import dev.millrace.formats.InputWindow;
import dev.millrace.formats.TextDecoding;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Reason;
import dev.millrace.schemas.field.JsonPath;
import dev.millrace.schemas.record.Layout;
import dev.millrace.schemas.record.Origin;
import dev.millrace.schemas.record.RawRecord;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Cuts the array at a path into records, in each of the JSON documents of a stream.
 *
 * <ul>
 *   <li>A document without the array is a reject. If none of the first few has it, that is an error of the stream.
 *   <li>A document that is cut short keeps the records that it has, and does not swallow the next one.
 * </ul>
 */
final class ItemsFramer implements Framer {
    private static final int MAX_DOCUMENTS_BEFORE_ARRAY = 100;

    private final InputWindow window;
    private final Origin origin;
    private final String items;
    private final JsonPath path;
    private final InputWarnings warnings;
    private final JsonValueSplitter cutter;

    /** Held back until a document has shown that the path is right. */
    private final Queue<Frame> rejects = new ArrayDeque<>();

    private long rejectedBytes;
    private boolean pathIsRight;
    private boolean inListOfDocuments;
    private @Nullable Document document;

    /** The document that is being read. */
    private static final class Document {
        final DocumentScanner envelope;
        final long firstLine;
        /** How far into the window the envelope has been followed. */
        int seen;

        boolean inItems;
        boolean itemWasCutShort;
        boolean oneLine = true;
        /** The byte before this one, and the last that was not a space. */
        int previous;

        int last;

        Document(JsonPath path, long firstLine) {
            this.envelope = new DocumentScanner(path);
            this.firstLine = firstLine;
        }

        void pass(int b) {
            if (!JsonValueSplitter.isSpace(b)) {
                oneLine &= !InputWindow.isLineEnd(previous);
                last = b;
            }
            previous = b;
        }
    }

    ItemsFramer(InputWindow window, String name, String items, InputWarnings warnings) {
        this.window = window;
        this.origin = new Origin(name, Layout.JSON);
        this.items = items;
        this.path = new JsonPath(items);
        this.warnings = warnings;
        this.cutter = new JsonValueSplitter(
                window, origin, () -> MultilineValue.lastLine(window, true).isPresent());
    }

    @Override
    public @Nullable Frame next() throws IOException {
        while (!pathIsRight || rejects.isEmpty()) {
            Document open = document;
            if (open == null) {
                if (!startDocument()) {
                    return null;
                }
            } else if (!open.inItems) {
                readEnvelope(open);
            } else if (reachesItem(open)) {
                Frame item = cutter.take();
                open.pass('}');
                open.itemWasCutShort = cutter.wasCutShort();
                return item;
            }
        }
        return rejects.remove();
    }

    /** False at the end of the stream. */
    private boolean startDocument() throws IOException {
        while (true) {
            if (!rejects.isEmpty()
                    && (rejects.size() > MAX_DOCUMENTS_BEFORE_ARRAY
                            || rejectedBytes > window.limit()
                            || !window.has(0))) {
                throw noArray();
            }
            int b = window.at(0);
            if (b == InputWindow.END) {
                return endStream();
            }
            if (b == '{' || (b == '[' && startsWithIndex())) {
                document = new Document(path, window.line());
                return true;
            }
            if (b == (inListOfDocuments ? ']' : '[')) {
                inListOfDocuments = !inListOfDocuments;
                pathIsRight |= b == ']' && rejects.isEmpty();
                window.skip(1);
            } else if (JsonValueSplitter.isSpace(b) || b == ',') {
                window.skip(1);
            } else if (!window.skipByteOrderMark()) {
                rejectLine();
                return true;
            }
        }
    }

    private boolean startsWithIndex() {
        return path.namesAfter(0).keySet().stream().anyMatch(name -> name.matches("\\d+"));
    }

    private boolean endStream() {
        if (!pathIsRight) {
            throw noArray();
        }
        if (inListOfDocuments) {
            warnOfEarlyEnd();
        }
        return false;
    }

    private void rejectLine() throws IOException {
        Frame line = window.takeLine(origin);
        if (!pathIsRight && rejects.isEmpty() && !inListOfDocuments) {
            byte[] bytes = line.record().bytes();
            throw new MillraceException("%s is not valid JSON with an array at %s (items): it starts with %s"
                    .formatted(
                            origin.name(),
                            Problem.quote(items),
                            Problem.quote(TextDecoding.text(bytes, 0, bytes.length))));
        }
        reject(line, "this is not a JSON document with an array at " + Problem.quote(items) + " (items)");
    }

    /** Goes on to the array, or to the end of the document. */
    private void readEnvelope(Document open) throws IOException {
        for (; ; open.seen++) {
            if (open.seen > window.limit()) {
                window.drop(open.seen);
                open.seen = 0;
            }
            int b = window.at(open.seen);
            if (b == InputWindow.END || startsAnother(open, open.seen)) {
                endEarly(open, b == InputWindow.END);
                return;
            }
            open.pass(b);
            DocumentScanner.Event event = open.envelope.accept(b);
            if (event == DocumentScanner.Event.ITEMS) {
                window.discard(open.seen);
                cutter.resetIndent();
                cutter.skip(b);
                open.seen = 0;
                open.inItems = true;
                pathIsRight = true;
                return;
            }
            if (event == DocumentScanner.Event.END) {
                end(open, open.seen + 1);
                return;
            }
        }
    }

    /** Goes on to the next item. False if the array ends first. */
    private boolean reachesItem(Document open) throws IOException {
        while (!cutter.isMidValue()) {
            int b = window.at(0);
            if (b == InputWindow.END || startsAnother(open, 0)) {
                endEarly(open, b == InputWindow.END);
                return false;
            }
            if (b == ']') {
                open.inItems = false;
                return false;
            }
            if (JsonValueSplitter.isSpace(b) || b == ',') {
                open.pass(b);
                cutter.skip(b);
            } else if (!window.skipByteOrderMark()) {
                break;
            }
        }
        return true;
    }

    /** Whether the open document has been cut short, and the next one starts at this index in the window. */
    private boolean startsAnother(Document open, int index) throws IOException {
        if (!InputWindow.isLineEnd(open.previous) || window.at(index) != '{') {
            return false;
        }
        return JsonValueSplitter.precedesValue(open.last)
                ? open.oneLine && isDocumentInALine(index)
                : !open.inItems || isDocumentInALine(index);
    }

    private boolean isDocumentInALine(int from) throws IOException {
        DocumentScanner envelope = new DocumentScanner(path);
        for (int i = from; i - from <= window.limit(); i++) {
            int b = window.at(i);
            if (b == InputWindow.END || InputWindow.isLineEnd(b)) {
                return false;
            }
            if (envelope.accept(b) == DocumentScanner.Event.END) {
                return envelope.hasItems()
                        && (window.at(i + 1) == InputWindow.END || InputWindow.isLineEnd(window.at(i + 1)));
            }
        }
        return envelope.hasItems();
    }

    private void end(Document open, int length) {
        document = null;
        if (open.envelope.hasItems()) {
            pathIsRight = true;
            window.discard(length);
        } else {
            reject(window.take(origin, length), "the document has no array at " + Problem.quote(items) + " (items)");
        }
    }

    /** At the stream's end it is a warning: a reject would count in the position of a file that may yet be completed. */
    private void endEarly(Document open, boolean withStream) {
        document = null;
        if (open.inItems && open.itemWasCutShort) {
            return; // That item's reject tells of it.
        }
        if (withStream && open.envelope.hasItems()) {
            pathIsRight = true;
            window.discard(open.seen);
            warnOfEarlyEnd();
        } else {
            Frame rest = window.take(origin, open.seen);
            reject(
                    new Frame(
                            new RawRecord(origin, open.firstLine, rest.record().bytes()), rest.problem()),
                    "not valid JSON: the document is cut short, so records may be missing");
        }
    }

    private void warnOfEarlyEnd() {
        warnings.tell(
                "cut short", () -> origin.name() + " ends in the middle of a document, so records may be missing");
    }

    private void reject(Frame frame, String detail) {
        rejectedBytes += frame.record().bytes().length;
        rejects.add(new Frame(
                frame.record(),
                new Problem(Reason.MALFORMED, detail + (frame.problem() == null ? "" : Problem.ONLY_START_KEPT))));
    }

    private MillraceException noArray() {
        return new MillraceException(origin.name() + " has no array at " + Problem.quote(items) + " (items)");
    }
}
