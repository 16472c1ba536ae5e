package dev.millrace.formats.json;

import dev.millrace.formats.ByteSearch;
import dev.millrace.formats.Frame;
import dev.millrace.formats.Framer;
import dev.millrace.formats.InputWarnings;
import dev.millrace.formats.InputWindow;
import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Reason;
import dev.millrace.schemas.record.RawRecord;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Finds the JSON records in something that came whole: a Kafka message, or a connection's line. */
public final class MessageFramer {
    public static final int MAX_RECORDS = 200_000;

    private static final String NAME = "the message";

    private MessageFramer() {}

    /**
     * A message's records, each with the message's origin and line. There are none if its array is empty. A message
     * that cannot be taken apart comes back as one frame, which has a problem or is left for the parser to refuse.
     *
     * @param items the path to the array of records in each document; empty if they are at the top
     * @param maxSize the limit for each record, which the message as a whole may exceed
     */
    public static List<Frame> frames(RawRecord message, String items, ByteSize maxSize) {
        if (items.isEmpty() && isOneObject(message.bytes())) {
            return List.of(Frame.ofMessage(message, maxSize));
        }
        try {
            List<Frame> frames = split(message, items, maxSize);
            boolean holdsRecords = frames.isEmpty()
                    ? ByteSearch.indexOf(message.bytes(), 0, message.bytes().length, '[') >= 0
                    : frames.stream()
                            .anyMatch(frame -> isOneObject(frame.record().bytes()));
            return holdsRecords || !items.isEmpty() ? frames : List.of(Frame.ofMessage(message, maxSize));
        } catch (MillraceException | IOException e) {
            return List.of(rejected(message, new Problem(Reason.MALFORMED, String.valueOf(e.getMessage())), maxSize));
        }
    }

    private static List<Frame> split(RawRecord message, String items, ByteSize maxSize) throws IOException {
        List<Frame> frames = new ArrayList<>();
        InputWarnings asRejects = (cause, warning) ->
                frames.add(rejected(message, new Problem(Reason.MALFORMED, warning.get()), maxSize));
        InputWindow window = new InputWindow(message.bytes());
        Framer framer = items.isEmpty()
                ? new JsonFramer(window, NAME, List.of(), asRejects, false)
                : new ItemsFramer(window, NAME, items, asRejects);
        for (Frame frame = framer.next(); frame != null; frame = framer.next()) {
            if (frames.size() >= MAX_RECORDS) {
                Problem tooMany = new Problem(Reason.TOO_LARGE, NAME + " has more than " + MAX_RECORDS + " records");
                return List.of(rejected(message, tooMany, maxSize));
            }
            RawRecord record = new RawRecord(
                    message.origin(), message.line(), frame.record().bytes());
            frames.add(
                    frame.problem() == null
                            ? Frame.ofMessage(record, maxSize)
                            : rejected(record, frame.problem(), maxSize));
        }
        return frames;
    }

    private static Frame rejected(RawRecord record, Problem problem, ByteSize maxSize) {
        RawRecord kept = Frame.ofMessage(record, maxSize).record();
        return new Frame(
                kept,
                kept.bytes().length == record.bytes().length
                        ? problem
                        : new Problem(problem.reason(), problem.detail() + Problem.ONLY_START_KEPT));
    }

    /** Whether the brace that the bytes start with is closed by their last one, with nothing but space after it. */
    private static boolean isOneObject(byte[] bytes) {
        int last = bytes.length - 1;
        while (last > 0 && JsonValueSplitter.isSpace(bytes[last])) {
            last--;
        }
        if (last < 1 || bytes[0] != '{' || bytes[last] != '}') {
            return false;
        }
        return ByteSearch.indexOf(bytes, 1, last, '{') < 0 || closesAt(bytes) == last;
    }

    private static int closesAt(byte[] bytes) {
        int depth = 0;
        for (int i = 0; i < bytes.length; i++) {
            if (bytes[i] == '"') {
                for (i++; i < bytes.length && bytes[i] != '"'; i += bytes[i] == '\\' ? 2 : 1) {
                    if (InputWindow.isLineEnd(bytes[i])) {
                        return -1;
                    }
                }
            } else if (bytes[i] == '{') {
                depth++;
            } else if (bytes[i] == '}' && --depth == 0) {
                return i;
            }
        }
        return -1;
    }
}
