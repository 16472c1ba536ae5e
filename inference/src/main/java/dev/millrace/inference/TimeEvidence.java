package dev.millrace.inference;

import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.field.FieldReader;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.field.InvalidValueException;
import dev.millrace.schemas.field.TimeFormat;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Whether a column's values are dates or times, and which {@code format} or {@code unit} they need. */
final class TimeEvidence {
    private static final Pattern NAMES_A_TIME =
            Pattern.compile(".*(time|date|epoch).*|(.*_)?(ts|at|dt|day|created|modified|expires|expiry|until)");
    private static final Pattern NAMES_A_DATE = Pattern.compile("(.*_)?date(_.*)?|(epoch_)?day");
    private static final Pattern NUMBER = Pattern.compile("-?\\d+(\\.\\d+)?([eE]\\+?\\d+)?");
    private static final Pattern TIME_OF_DAY = Pattern.compile("\\d:\\d|\\d[T ]?\\d{6}");
    private static final Pattern HAS_A_DATE =
            Pattern.compile("(\\d{4}[-/]\\d\\d?[-/]\\d\\d?|\\d\\d?[-/]\\d\\d?[-/](19|20)\\d\\d)([T ,].*)?");
    private static final List<String> CLOCKS = List.of(
            " H:mm[:ss]",
            " h:mm[:ss] a",
            " H:mm:ss[.SSSSSS][.SSS]",
            " H:mm[:ss][ ][XXX][XX]",
            ", H:mm[:ss]",
            ", h:mm[:ss] a",
            "[ H:mm[:ss]]");
    private static final List<Spelling> SPELLINGS = spellings();

    private final List<Spelling> possible = new ArrayList<>();
    private @Nullable EpochEvidence epochs;
    private final boolean namesATime;
    private @Nullable String first;

    /**
     * A way to read the column.
     *
     * @param format empty where none is needed
     * @param weak whether values that are no times often fit it, so that the column's name must be a time's too
     */
    private record Spelling(
            FieldType type, String format, boolean weak, Predicate<String> plausible, FieldReader reader) {
        static Spelling of(FieldType type, String format, boolean weak, Predicate<String> plausible) {
            return new Spelling(type, format, weak, plausible, readerFor(type, format, ZoneOffset.UTC));
        }

        static FieldReader readerFor(FieldType type, String format, ZoneOffset zone) {
            TimeFormat time = new TimeFormat(format.isEmpty() ? null : TimeFormat.compile(format), zone, null);
            return new FieldReader(new Field("", type, "", false, null, null, time, Field.DecimalMark.EITHER));
        }

        boolean reads(String text) {
            return plausible.test(text) && read(reader, text).isPresent();
        }

        boolean dependsOnZone(String text) {
            return !read(reader, text).equals(read(readerFor(type, format, ZoneOffset.MAX), text));
        }

        private static Optional<Object> read(FieldReader reader, String text) {
            try {
                return Optional.ofNullable(reader.fromText(text));
            } catch (InvalidValueException e) {
                return Optional.empty();
            }
        }
    }

    /** The first that reads every value is taken. A format comes first, as it also settles the values yet to come. */
    private static List<Spelling> spellings() {
        List<Spelling> all = new ArrayList<>();
        for (String format : List.of("yyyyMMdd", "yyyyMMddHH", "yyyyMMddHHmm", "yyyyMMddHHmmss")) {
            Pattern digits = Pattern.compile("(19|20|99)\\d{" + (format.length() - 2) + "}");
            FieldType type = format.contains("H") ? FieldType.TIMESTAMP : FieldType.DATE;
            all.add(Spelling.of(type, format, true, digits.asMatchPredicate()));
        }
        for (String date :
                List.of("d/M/yyyy", "M/d/yyyy", "d-M-yyyy", "M-d-yyyy", "d/M/yy", "M/d/yy", "d.M.yy", "d-MMM-yy")) {
            Predicate<String> shape = Pattern.compile("^"
                            + date.replace(".", "\\.")
                                    .replaceAll("d|M+", "\\\\w+")
                                    .replace("y", "\\d") + "\\b")
                    .asPredicate();
            all.add(Spelling.of(FieldType.DATE, date, date.contains("."), shape));
            CLOCKS.forEach(clock -> all.add(Spelling.of(FieldType.TIMESTAMP, date + clock, false, shape)));
        }
        all.add(Spelling.of(
                FieldType.DATE,
                "",
                false,
                TIME_OF_DAY.asPredicate().or(NUMBER.asMatchPredicate()).negate()));
        all.add(Spelling.of(FieldType.TIMESTAMP, "", false, text -> true));
        return List.copyOf(all);
    }

    TimeEvidence(String name) {
        namesATime = NAMES_A_TIME.matcher(name).matches();
        SPELLINGS.stream().filter(spelling -> namesATime || !spelling.weak()).forEach(possible::add);
        epochs = namesATime ? new EpochEvidence(NAMES_A_DATE.matcher(name).matches()) : null;
    }

    void see(String text) {
        if (!isPossible() || TimeFormat.ANY.spellsNull(text)) {
            return;
        }
        first = first == null ? text : first;
        boolean number = NUMBER.matcher(text).matches();
        possible.removeIf(spelling -> (number && !namesATime) || !spelling.reads(text));
        if (!number) {
            epochs = null;
        } else if (epochs != null) {
            epochs.see(text);
        }
    }

    boolean isPossible() {
        return !possible.isEmpty() || epochs != null;
    }

    Optional<InferredType> typing() {
        if (first == null) {
            return Optional.empty();
        }
        if (startsWith("d") && startsWith("M")) {
            return Optional.of(InferredType.of(FieldType.TEXT)
                    .noting("Day or month first? Make it a %s, with a format such as %s."
                            .formatted(
                                    possible.get(0).type(),
                                    YamlQuoting.scalar(possible.get(0).format()))));
        }
        if (epochs == null || startsWith("y")) {
            return possible.stream().findFirst().map(this::typing);
        }
        return epochs.isMixed() && !possible.isEmpty()
                ? Optional.of(InferredType.of(FieldType.TIMESTAMP)
                        .noting("The numbers seem to be in several units, so that of each is guessed from its size."))
                : epochs.typing();
    }

    /** What to say of a column that was given no time's type, and looks as if it should have one. */
    String advice() {
        if (epochs != null && epochs.hasLikelyTime()) {
            return "If these are times, make it a timestamp and set its unit.";
        }
        return first != null && HAS_A_DATE.matcher(first).matches()
                ? "If these are times, they need a format or a zone."
                : "";
    }

    private boolean startsWith(String letter) {
        return possible.stream().anyMatch(spelling -> spelling.format().startsWith(letter));
    }

    private InferredType typing(Spelling spelling) {
        String format = spelling.format();
        InferredType typing = format.isEmpty()
                ? InferredType.of(spelling.type())
                : InferredType.of(spelling.type(), "format", format);
        if (format.contains("yy") && !format.contains("yyyy")) {
            typing = typing.noting("Guessed: the year comes last, and is from 2000 to 2099.");
        }
        return spelling.dependsOnZone(Objects.requireNonNull(first))
                ? typing.noting("Read as UTC unless you set its zone.")
                : typing;
    }
}
