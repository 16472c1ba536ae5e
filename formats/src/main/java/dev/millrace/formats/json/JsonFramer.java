package dev.millrace.formats.json;

import dev.millrace.formats.Frame;
import dev.millrace.formats.Framer;
import dev.millrace.formats.InputWarnings;
import dev.millrace.formats.InputWindow;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Reason;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.record.Layout;
import dev.millrace.schemas.record.Origin;
import dev.millrace.schemas.record.RawRecord;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * Cuts JSON into records: the items of a top-level array, or values that follow one another, as in JSON Lines.
 *
 * <p>A file's stored position counts its frames, so a file of JSON Lines, which is the kind that grows, must always be
 * cut in the same places. There, a value that is spread over lines without indents stays in pieces, each a reject.
 */
final class JsonFramer implements Framer {
    private final InputWindow window;
    private final Origin origin;
    private final List<Field> fields;
    private final InputWarnings warnings;
    private final JsonValueSplitter cutter;
    private final boolean mayGrow;
    private boolean inArray;
    private boolean seenBareValue;
    private boolean first = true;
    private boolean jsonLines;

    /** Why the frames up to {@link #lastLineOfPieces} are rejected. */
    private @Nullable Problem pieces;

    private long lastLineOfPieces;

    JsonFramer(InputWindow window, String name, List<Field> fields, InputWarnings warnings, boolean mayGrow) {
        this.window = window;
        this.origin = new Origin(name, Layout.JSON);
        this.fields = fields;
        this.warnings = warnings;
        this.mayGrow = mayGrow;
        this.cutter = new JsonValueSplitter(window, origin, this::keepsWhole);
    }

    @Override
    public @Nullable Frame next() throws IOException {
        if (cutter.isMidValue()) {
            return checked(cutter.take());
        }
        for (int b = window.at(0); b != InputWindow.END; b = window.at(0)) {
            if (b == 0xEF && window.skipByteOrderMark()) {
                continue; // Files that have been joined bring their byte-order marks with them.
            }
            if (b == '[' && !inArray && !seenBareValue) {
                inArray = true;
            } else if (b == ']' && inArray) {
                inArray = false;
            } else if (!JsonValueSplitter.isSpace(b) && b != ',') {
                seenBareValue |= !inArray && (mayGrow || b != '{');
                return checked(b == '{' || inArray ? cutter.take() : window.takeLine(origin));
            }
            cutter.skip(b);
        }
        if (inArray && !cutter.wasCutShort()) {
            warnings.tell("cut short", () -> origin.name() + " ends before its array does, so records may be missing");
        }
        return null;
    }

    private boolean keepsWhole() throws IOException {
        boolean inPieces = jsonLines && !inArray;
        OptionalLong lastLine = MultilineValue.lastLine(window, !inPieces);
        if (inPieces && lastLine.orElse(0) > lastLineOfPieces) {
            lastLineOfPieces = lastLine.orElseThrow();
            pieces = new Problem(
                    Reason.MALFORMED,
                    "lines %d to %d are one JSON document, among records that are a line each; %s"
                            .formatted(
                                    window.line(),
                                    lastLineOfPieces,
                                    ItemsHint.find(window.buffered(), fields)
                                            .map(ItemsHint::advice)
                                            .orElse("put it in one line")));
        }
        return !inPieces && lastLine.isPresent();
    }

    private Frame checked(Frame frame) {
        if (first) {
            first = false;
            boolean oneLine = window.line() == frame.record().line();
            jsonLines = mayGrow && oneLine && !inArray;
            checkForItems(frame.record(), oneLine);
        }
        return pieces != null && frame.record().line() <= lastLineOfPieces && frame.problem() == null
                ? new Frame(frame.record(), pieces)
                : frame;
    }

    private void checkForItems(RawRecord record, boolean oneLine) {
        Optional<ItemsHint> hint = ItemsHint.find(record.bytes(), fields);
        if (hint.isPresent() && hint.get().certain() && !oneLine && !inArray) {
            throw new MillraceException(origin.name() + " is a JSON document that has none of the fields at its top; "
                    + hint.get().advice());
        }
        hint.ifPresent(
                found -> warnings.tell("items", () -> record.source() + " is read as one record; " + found.advice()));
    }
}
