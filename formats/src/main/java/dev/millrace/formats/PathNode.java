package dev.millrace.formats;

import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.field.JsonPath;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A place in a JSON object that fields' paths lead to or through. Since {@code a.b} may be one name or two, several ways
 * can lead to one node. One instance serves one thread.
 */
public final class PathNode {
    private static final int MAX_STRANGERS = 1000;
    public static final int MAX_STRANGER_LENGTH = 200;
    private static final Pattern INDEX = Pattern.compile("0|[1-9]\\d*");

    /** The fields that read this place, by their index. */
    public final int[] readers;

    /** The fields that read places below it. */
    public final int[] below;

    /** Those of them that go on by a name, and so find nothing in an array. */
    public final int[] belowByName;

    /** A path to it with a dot at its end, for messages. Empty at the top. */
    public final String prefix;

    private final Map<List<Progress>, PathNode> all;
    private final List<Progress> progress;
    private final Map<String, Member> members = new LinkedHashMap<>();

    /** The names that have been met here and are no member's, each with the place that it resembles. */
    private final Map<String, Optional<PathNode>> strangers = new HashMap<>();

    /** How far along its path a field is. */
    private record Progress(int field, JsonPath path, int steps) {
        boolean isDone() {
            return steps == path.length();
        }

        boolean takesIndex() {
            return path.namesAfter(steps).keySet().stream().anyMatch(INDEX.asMatchPredicate());
        }
    }

    /** A name that leads on from a node. */
    public static final class Member {
        public final PathNode node;
        private long lastObject = -1;

        private Member(PathNode node) {
            this.node = node;
        }

        /** Notes that the object with this serial number has it. True if that was noted before. */
        public boolean repeatsIn(long object) {
            boolean repeats = lastObject == object;
            lastObject = object;
            return repeats;
        }
    }

    public static PathNode root(List<Field> fields) {
        List<Progress> start = IntStream.range(0, fields.size())
                .mapToObj(i -> new Progress(i, new JsonPath(fields.get(i).from()), 0))
                .toList();
        return new PathNode(start, "", new HashMap<>());
    }

    private PathNode(List<Progress> progress, String prefix, Map<List<Progress>, PathNode> all) {
        this.all = all;
        this.progress = progress;
        this.prefix = prefix;
        this.readers = fields(progress, true);
        this.below = fields(progress, false);
        this.belowByName =
                fields(progress.stream().filter(at -> !at.takesIndex()).toList(), false);
        Map<String, List<Progress>> next = new LinkedHashMap<>();
        for (Progress at : progress) {
            at.path()
                    .namesAfter(at.steps())
                    .forEach((name, steps) -> next.computeIfAbsent(name, unused -> new ArrayList<>())
                            .add(new Progress(at.field(), at.path(), steps)));
        }
        next.forEach((name, further) -> members.put(name, new Member(nodeAt(further, name))));
    }

    private static int[] fields(List<Progress> progress, boolean done) {
        return progress.stream()
                .filter(at -> at.isDone() == done)
                .mapToInt(Progress::field)
                .distinct()
                .toArray();
    }

    private PathNode nodeAt(List<Progress> further, String name) {
        PathNode node = all.get(further);
        if (node == null) {
            node = new PathNode(further, prefix + name + ".", all);
            all.put(further, node);
        }
        return node;
    }

    @Nullable
    public Member member(String name) {
        return members.get(name);
    }

    /** Where the members lead whose names differ from this one only in case or punctuation. */
    @Nullable
    public PathNode like(String name) {
        if (strangers.size() > MAX_STRANGERS || name.length() > MAX_STRANGER_LENGTH) {
            strangers.clear();
        }
        return strangers.computeIfAbsent(name, this::findLike).orElse(null);
    }

    private Optional<PathNode> findLike(String name) {
        String simple = NameMatching.simplify(name);
        List<Progress> further = members.entrySet().stream()
                .filter(member -> NameMatching.simplify(member.getKey()).equals(simple))
                .flatMap(member -> member.getValue().node.progress.stream())
                .distinct()
                .toList();
        return further.isEmpty() ? Optional.empty() : Optional.of(nodeAt(further, name));
    }
}
