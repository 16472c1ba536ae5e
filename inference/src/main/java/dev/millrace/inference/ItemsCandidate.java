package dev.millrace.inference;

import static java.util.stream.Collectors.joining;

import dev.millrace.schemas.Problem;
import dev.millrace.schemas.field.Json;
import java.io.IOException;
import java.io.Reader;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;

/**
 * An array of objects in a JSON document, and what stands beside it. In <code>{"count": 2, "data": [...]}</code> the
 * document only wraps the records. In <code>{"order": 7, "lines": [...]}</code> it is the record.
 *
 * @param path to the array
 * @param holdsRecords whether the array's items are the records
 * @param beside the paths of the members that reading only the array leaves out
 */
record ItemsCandidate(String path, boolean holdsRecords, List<String> beside) {
    private static final int MAX_DEPTH = 3;
    private static final int MAX_MEMBERS = 10_000;
    private static final int MAX_NAMED = 10;

    /** A lone document with this many items is a list, whatever else it says. */
    private static final int MANY = 50;

    private static final Pattern NAMES_RECORDS =
            Pattern.compile("data|results?|records|rows|features|hits|value|entries|elements|docs|content|list");
    private static final Pattern DESCRIBES_A_REPLY = Pattern.compile("_*(meta(data)?|links?|pag(e|es|ing|ination)"
            + "|(total|count|num|next|prev|previous|has|page|request|odata|api|generated)(_.*)?|.*_(count|page|token|cursor)"
            + "|cursor|offset|limit|size|start|status(_code)?|ok|success|code|message|msg|errors?|warnings|info|help|took"
            + "|timed_out|shards|max_score|incomplete_results|version|schema|object|kind|etag|href|self|url|jsonapi"
            + "|included|query|license|copyright|attribution|last_updated|ttl|bbox|crs)");
    private static final Pattern DESCRIBES_ANYTHING =
            Pattern.compile("type|name|title|description|source|date|time|timestamp|updated(_at)?");
    private static final Pattern IDENTIFIES = Pattern.compile("(.*_)?(id|uuid)");

    /** All that the documents have at one path. */
    private static final class Member {
        final List<String> names;
        long objects;
        long arrays;

        Member(List<String> names) {
            this.names = names;
        }

        String path() {
            return names.stream().reduce("", JsonFieldCollector::pathTo);
        }

        /** The first of its names that is not on the way to the other. Empty if all are. */
        Optional<List<String>> branchOff(Member other) {
            for (int i = 0; i < names.size(); i++) {
                if (i == other.names.size() || !names.get(i).equals(other.names.get(i))) {
                    return Optional.of(names.subList(0, i + 1));
                }
            }
            return Optional.empty();
        }

        String word() {
            return FieldNames.snakeCase(names.get(names.size() - 1));
        }
    }

    /** The longest array of objects that every document has, if the text is nothing but objects. */
    static Optional<ItemsCandidate> in(Reader text) throws IOException {
        Map<List<String>, Member> members = new LinkedHashMap<>();
        try (JsonParser in = Json.FACTORY.createParser(ObjectReadContext.empty(), text)) {
            int documents = 0;
            while (documents < Sample.MAX_RECORDS && !isFar(in) && in.nextToken() != null) {
                if (in.currentToken() != JsonToken.START_OBJECT) {
                    return Optional.empty();
                }
                documents++;
                walk(in, List.of(), members);
                if (documents == 1 && members.values().stream().allMatch(member -> member.arrays == 0)) {
                    return Optional.empty();
                }
            }
            return classify(List.copyOf(members.values()), documents, offset(in));
        } catch (JacksonException broken) {
            // A download that was cut short still has its first records.
            boolean alone = members.values().stream().allMatch(member -> member.arrays <= 1);
            return alone
                    ? classify(List.copyOf(members.values()), 1, 0).filter(ItemsCandidate::holdsRecords)
                    : Optional.empty();
        }
    }

    private static long offset(JsonParser in) {
        return in.currentLocation().getCharOffset();
    }

    private static boolean isFar(JsonParser in) {
        return offset(in) > Sample.MAX_BYTES.bytes();
    }

    private static void walk(JsonParser in, List<String> parent, Map<List<String>, Member> members) {
        while (!isFar(in) && in.nextName() != null) {
            List<String> names = new ArrayList<>(parent);
            names.add(in.currentName());
            Member member =
                    members.size() < MAX_MEMBERS ? members.computeIfAbsent(names, Member::new) : new Member(names);
            JsonToken token = in.nextToken();
            if (token == JsonToken.START_OBJECT && names.size() < MAX_DEPTH) {
                walk(in, names, members);
            } else if (token == JsonToken.START_ARRAY) {
                member.arrays++;
                while (!isFar(in) && in.nextToken() != JsonToken.END_ARRAY) {
                    member.objects += in.currentToken() == JsonToken.START_OBJECT ? 1 : 0;
                    in.skipChildren();
                }
            } else {
                in.skipChildren();
            }
        }
    }

    private static Optional<ItemsCandidate> classify(List<Member> members, int documents, long size) {
        return members.stream()
                .filter(member -> member.objects > 0 && member.arrays >= documents)
                .reduce((best, next) -> rank(next) > rank(best) ? next : best)
                .map(array -> around(array, members, documents, size));
    }

    private static ItemsCandidate around(Member array, List<Member> members, int documents, long size) {
        Set<List<String>> branches = new LinkedHashSet<>();
        members.forEach(member -> member.branchOff(array).ifPresent(branches::add));
        List<Member> beside = branches.stream().map(Member::new).toList();
        boolean tooLarge = size / documents > Sample.MAX_RECORD_SIZE.bytes();
        return new ItemsCandidate(
                array.path(),
                tooLarge || holdsRecords(array, beside, documents),
                beside.stream().map(Member::path).toList());
    }

    /** A reply's links or errors may outnumber its records. */
    private static long rank(Member array) {
        return DESCRIBES_A_REPLY.matcher(array.word()).matches() ? 0 : array.objects;
    }

    private static boolean holdsRecords(Member array, List<Member> beside, int documents) {
        List<String> own = beside.stream()
                .map(Member::word)
                .filter(DESCRIBES_A_REPLY.asMatchPredicate().negate())
                .toList();
        boolean namesRecords = NAMES_RECORDS.matcher(array.word()).matches();
        if (documents > 1) {
            return own.isEmpty() && (namesRecords || array.word().equals("items"));
        }
        return own.isEmpty()
                || (namesRecords && own.stream().allMatch(DESCRIBES_ANYTHING.asMatchPredicate()))
                || (array.objects >= MANY && own.stream().noneMatch(IDENTIFIES.asMatchPredicate()));
    }

    /** Says which way it was taken, and what the other way would be. */
    String note() {
        if (!holdsRecords) {
            return "Guessed: each document is one record. If the records are in its array, set items: "
                    + YamlQuoting.scalar(path);
        }
        String named = beside.stream().limit(MAX_NAMED).map(Problem::quote).collect(joining(", "));
        return "Guessed: the records are in this array."
                + (beside.isEmpty() ? "" : " Left out: " + named + (beside.size() > MAX_NAMED ? " and more." : "."));
    }
}
