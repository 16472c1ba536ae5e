package dev.millrace.schemas.pipeline;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.topic.TopicNames;
import java.math.BigDecimal;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.NodeTuple;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.SequenceNode;
import org.snakeyaml.engine.v2.nodes.Tag;

/**
 * One value in the pipeline file. Each accessor returns it as one type, or fails with its line.
 *
 * @param path its dotted name, such as {@code order.wait}
 */
public record Setting(YamlFile file, String path, Node node, Location location) {
    private static final int MAX_DIGITS = 1000;
    private static final Pattern TOPIC = Pattern.compile("[A-Za-z0-9_.-]{1,249}");
    private static final Pattern HEADER_NAME = Pattern.compile("[\\w!#$%&'*+.^`|~-]+");
    private static final Pattern DURATION = Pattern.compile("(\\d{1,9}(?:\\.\\d{1,3})?) ?(ms|s|m|h|d)");
    private static final Map<String, Long> MILLIS =
            Map.of("ms", 1L, "s", 1000L, "m", 60_000L, "h", 3_600_000L, "d", 86_400_000L);

    public PipelineException error(String complaint) {
        return location.error(path.isEmpty() ? complaint : Problem.oneLine(path) + ": " + complaint);
    }

    public boolean isMapping() {
        return node instanceof MappingNode;
    }

    public boolean isScalar() {
        return node instanceof ScalarNode;
    }

    /** Whether it is written as a number, with no quotes. */
    public boolean isNumber() {
        return node.getTag().equals(Tag.INT) || node.getTag().equals(Tag.FLOAT);
    }

    /** Whatever it holds, as maps, lists, numbers, booleans and text. */
    public @Nullable Object tree() {
        if (isMapping()) {
            Map<String, @Nullable Object> members = new LinkedHashMap<>();
            entries().forEach((name, value) -> members.put(name, value.tree()));
            return members;
        }
        if (!isScalar()) {
            return items().stream().map(Setting::tree).toList();
        }
        if (isNumber()) {
            return number();
        }
        return isEmpty() ? null : node.getTag().equals(Tag.BOOL) ? (Object) flag() : text();
    }

    private boolean isEmpty() {
        return node.getTag().equals(Tag.NULL);
    }

    public String text() {
        if (!(node instanceof ScalarNode scalar) || isEmpty()) {
            throw error(isEmpty() ? "needs a value" : "must be a single value; put it in quotes if it is text");
        }
        return file.substitute(scalar.getValue(), location);
    }

    private PipelineException expected(String what) {
        return error("must be " + what + ", not " + Problem.quote(text()));
    }

    public String matching(Pattern pattern, String rule) {
        if (!pattern.matcher(text()).matches()) {
            throw error("must be " + rule);
        }
        return text();
    }

    /** The name of a topic that is not one of the pipeline's own. */
    public String topicName(String pipeline) {
        if (new TopicNames(pipeline).all().contains(matching(TOPIC, "up to 249 letters, digits, '.', '_' and '-'"))) {
            throw error(text() + " is one of the pipeline's own topics");
        }
        return text();
    }

    public boolean flag() {
        return switch (text().toLowerCase(Locale.ROOT)) {
            case "true" -> true;
            case "false" -> false;
            default -> throw expected("true or false");
        };
    }

    public BigDecimal number() {
        try {
            BigDecimal number = text().length() > MAX_DIGITS ? null : new BigDecimal(text());
            if (number == null || Math.abs((long) number.scale()) > MAX_DIGITS) {
                throw expected("a number of at most " + MAX_DIGITS + " digits");
            }
            return number;
        } catch (NumberFormatException e) {
            throw expected("a number");
        }
    }

    public long whole(long min, long max) {
        String range = "a whole number from " + min + " to " + max;
        try {
            long value = Long.parseLong(text());
            if (value < min || value > max) {
                throw expected(range);
            }
            return value;
        } catch (NumberFormatException e) {
            throw expected(range);
        }
    }

    public int count(int min, int max) {
        return (int) whole(min, max);
    }

    public Duration duration() {
        Matcher match = DURATION.matcher(text().equals("0") ? "0s" : text());
        if (!match.matches()) {
            throw expected("a duration such as 500ms, 5s, 15m, 2h or 7d");
        }
        long unit = requireNonNull(MILLIS.get(match.group(2)));
        Duration duration = Duration.ofMillis(Math.round(Double.parseDouble(match.group(1)) * unit));
        if (duration.toDays() > 36_500) {
            throw expected("at most 36500d");
        }
        return duration;
    }

    public Duration positiveDuration() {
        if (duration().isZero()) {
            throw expected("longer than zero");
        }
        return duration();
    }

    public ByteSize size(ByteSize min, ByteSize max) {
        return ByteSize.parse(text())
                .filter(size -> size.bytes() >= min.bytes() && size.bytes() <= max.bytes())
                .orElseThrow(() -> expected("a size from " + min + " to " + max));
    }

    public Path filePath() {
        try {
            return location.resolve(text());
        } catch (InvalidPathException e) {
            throw expected("a path");
        }
    }

    public ListenAddress listenAddress() {
        return ListenAddress.parse(text()).orElseThrow(() -> error("must be an address such as 127.0.0.1:8080"));
    }

    public DatabaseUrl databaseUrl() {
        return DatabaseUrl.parse(text())
                .orElseThrow(() -> error("must look like "
                        + DatabaseType.all().stream()
                                .map(DatabaseType::examples)
                                .collect(joining(" or "))));
    }

    public <E extends Enum<E>> E choice(Class<E> type) {
        List<String> names = Arrays.stream(type.getEnumConstants())
                .map(constant -> constant.name().toLowerCase(Locale.ROOT))
                .toList();
        return type.getEnumConstants()[names.indexOf(oneOf(names, "value"))];
    }

    public String oneOf(Collection<String> known, String noun) {
        if (!known.contains(text())) {
            throw error(NameSuggestion.unknown(noun, text(), known));
        }
        return text();
    }

    /** The items of a list. A single value counts as a list of one. */
    public List<Setting> items() {
        if (!(node instanceof SequenceNode list)) {
            return isEmpty() ? List.of() : List.of(this);
        }
        return list.getValue().stream()
                .map(item -> new Setting(file, path, item, file.locationOf(item.getStartMark())))
                .toList();
    }

    /** The entries of a mapping whose keys the user chooses, in the file's order. */
    public Map<String, Setting> entries() {
        Map<String, Setting> entries = new LinkedHashMap<>();
        if (isEmpty()) {
            return entries;
        }
        if (!(node instanceof MappingNode mapping)) {
            throw error("expected lines of the form \"key: value\"");
        }
        for (NodeTuple entry : mapping.getValue()) {
            Location at = file.locationOf(entry.getKeyNode().getStartMark());
            if (!(entry.getKeyNode() instanceof ScalarNode key)) {
                throw at.error("a key must be plain text");
            }
            String name = key.getValue();
            Setting value = new Setting(file, path.isEmpty() ? name : path + "." + name, entry.getValueNode(), at);
            if (entries.put(name, value) != null) {
                throw value.error("is set twice");
            }
        }
        return entries;
    }

    public Map<String, String> textEntries() {
        Map<String, String> texts = new LinkedHashMap<>();
        entries().forEach((name, value) -> texts.put(name, value.text()));
        return Collections.unmodifiableMap(texts);
    }

    public Map<String, String> headers() {
        entries().forEach((name, value) -> {
            if (!HEADER_NAME.matcher(name).matches() || !value.text().matches("[\\t\\x20-\\x7e]*")) {
                throw value.error("a header must be one line of plain ASCII");
            }
        });
        return textEntries();
    }

    /** A mapping that may hold only the given keys. */
    public Section section(Collection<String> keys) {
        Map<String, Setting> entries = entries();
        entries.forEach((key, value) -> {
            if (!keys.contains(key)) {
                throw new Setting(file, path, node, value.location()).error(NameSuggestion.unknown("key", key, keys));
            }
        });
        return new Section(this, entries);
    }

    public Section section(String... keys) {
        return section(List.of(keys));
    }

    /** Leaves out the value and the environment, which may hold secrets. */
    @Override
    public String toString() {
        return path;
    }
}
