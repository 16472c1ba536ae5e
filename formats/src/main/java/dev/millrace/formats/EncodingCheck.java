package dev.millrace.formats;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.schemas.Problem;
import dev.millrace.schemas.record.Layout;
import dev.millrace.schemas.record.RawRecord;
import java.nio.charset.Charset;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Looks through one input's records for text that may not have been decoded as it was meant, and warns once. */
public final class EncodingCheck {
    private static final Pattern ACCENTED_WORD = Pattern.compile("[A-Za-z]{0,20}\\P{ASCII}[A-Za-z\\P{ASCII}]{0,20}");

    private final Charset decodedAs;
    private final boolean singleBytes;
    private final boolean settable;
    private final InputWarnings warnings;
    private boolean told;
    private String lastFormat = "";
    private boolean lastHasText;

    /** A check of records that have been turned into UTF-8 from this encoding, or have come as they are if it is UTF-8. */
    EncodingCheck(Charset decodedAs, InputWarnings warnings) {
        this(decodedAs, true, warnings);
    }

    private EncodingCheck(Charset decodedAs, boolean settable, InputWarnings warnings) {
        this.decodedAs = decodedAs;
        this.singleBytes = decodedAs.canEncode() && decodedAs.newEncoder().maxBytesPerChar() == 1;
        this.settable = settable;
        this.warnings = warnings;
    }

    /** A check for a source that has no {@code encoding}. */
    public static EncodingCheck ofMessages(InputWarnings warnings) {
        return new EncodingCheck(UTF_8, false, warnings);
    }

    public void inspect(Frame frame) {
        RawRecord record = frame.record();
        if (told
                || ByteSearch.isAscii(record.bytes())
                || frame.problem() != null
                || !hasText(record.origin().layout())) {
            return;
        }
        if (!decodedAs.equals(UTF_8)) {
            inspectDecoded(record, new String(record.bytes(), UTF_8));
        } else if (!TextDecoding.isUtf8(record.bytes())) {
            told = true;
            warnings.tell("encoding", () -> guessed(record));
        }
    }

    private boolean hasText(Layout layout) {
        if (!layout.format().equals(lastFormat)) {
            lastFormat = layout.format();
            lastHasText = Format.of(layout).filter(RecordFormat::hasText).isPresent();
        }
        return lastHasText;
    }

    private String guessed(RawRecord record) {
        Charset likely = EncodingDetector.likeliest(record.bytes());
        return "%s is not UTF-8, so its encoding was guessed to be windows-1252, which gives %s%s. %s"
                .formatted(
                        record.source(),
                        example(record.bytes(), TextDecoding.WINDOWS),
                        likely.equals(TextDecoding.WINDOWS)
                                ? ""
                                : "; " + likely.name() + " would give " + example(record.bytes(), likely),
                        settable ? "Set the source's \"encoding\"." : "Have the sender use UTF-8.");
    }

    private void inspectDecoded(RawRecord record, String text) {
        if (text.indexOf('\uFFFD') >= 0) {
            tell("%s has bytes that are not %s, which are read as U+FFFD; check the source's \"encoding\""
                    .formatted(record.source(), decodedAs.name()));
        } else if (singleBytes && TextDecoding.isUtf8(text.getBytes(decodedAs))) {
            tell("%s looks like UTF-8, but is read as %s, which gives %s; check the source's \"encoding\""
                    .formatted(record.source(), decodedAs.name(), example(record.bytes(), UTF_8)));
        }
    }

    private void tell(String warning) {
        told = true;
        warnings.tell("encoding", () -> warning);
    }

    private static String example(byte[] bytes, Charset charset) {
        Matcher word = ACCENTED_WORD.matcher(new String(bytes, charset));
        return Problem.quote(word.find() ? word.group() : "");
    }
}
