package dev.millrace.schemas.format;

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
 * can lead to one branch. One instance serves one thread.
 */
final class Branch {
    private static final int MAX_STRANGERS = 1000;
    static final int MAX_STRANGER_LENGTH = 200;
    private static final Pattern INDEX = Pattern.compile("0|[1-9]\\d*");

    /** The fields that read this place, by their index. */
    final int[] readers;

    /** The fields that read places below it. */
    final int[] below;

    /** Those of them that go on by a name, and so find nothing in an array. */
    final int[] belowByName;

    /** A path to it with a dot at its end, for messages. Empty at the top. */
    final String prefix;

    private final Map<List<Progress>, Branch> all;
    private final List<Progress> progress;
    private final Map<String, Member> members = new LinkedHashMap<>();

    /** The names that have been met here and are no member's, each with the place that it resembles. */
    private final Map<String, Optional<Branch>> strangers = new HashMap<>();

    /** How far along its path a field is. */
    private record Progress(int field, JsonPath path, int steps) {
        boolean isDone() {
            return steps == path.length();
        }

        boolean takesIndex() {
            return path.namesAfter(steps).keySet().stream().anyMatch(INDEX.asMatchPredicate());
        }
    }

    /** A name that leads on from a branch. */
    static final class Member {
        final Branch branch;
        private long lastObject = -1;

        private Member(Branch branch) {
            this.branch = branch;
        }

        /** Notes that the object with this serial number has it. True if that was noted before. */
        boolean repeatsIn(long object) {
            boolean repeats = lastObject == object;
            lastObject = object;
            return repeats;
        }
    }

    static Branch root(List<Field> fields) {
        List<Progress> start = IntStream.range(0, fields.size())
                .mapToObj(i -> new Progress(i, new JsonPath(fields.get(i).from()), 0))
                .toList();
        return new Branch(start, "", new HashMap<>());
    }

    private Branch(List<Progress> progress, String prefix, Map<List<Progress>, Branch> all) {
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
        next.forEach((name, further) -> members.put(name, new Member(branchAt(further, name))));
    }

    private static int[] fields(List<Progress> progress, boolean done) {
        return progress.stream()
                .filter(at -> at.isDone() == done)
                .mapToInt(Progress::field)
                .distinct()
                .toArray();
    }

    private Branch branchAt(List<Progress> further, String name) {
        Branch branch = all.get(further);
        if (branch == null) {
            branch = new Branch(further, prefix + name + ".", all);
            all.put(further, branch);
        }
        return branch;
    }

    @Nullable
    Member member(String name) {
        return members.get(name);
    }

    /** Where the members lead whose names differ from this one only in case or punctuation. */
    @Nullable
    Branch like(String name) {
        if (strangers.size() > MAX_STRANGERS || name.length() > MAX_STRANGER_LENGTH) {
            strangers.clear();
        }
        return strangers.computeIfAbsent(name, this::findLike).orElse(null);
    }

    private Optional<Branch> findLike(String name) {
        String simple = Names.simplify(name);
        List<Progress> further = members.entrySet().stream()
                .filter(member -> Names.simplify(member.getKey()).equals(simple))
                .flatMap(member -> member.getValue().branch.progress.stream())
                .distinct()
                .toList();
        return further.isEmpty() ? Optional.empty() : Optional.of(branchAt(further, name));
    }
}
