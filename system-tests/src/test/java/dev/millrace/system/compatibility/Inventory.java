package dev.millrace.system.compatibility;

import dev.millrace.system.harness.Project;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import tools.jackson.databind.json.JsonMapper;

/** What a build has been seen to offer. Each line is one fact, so that an addition changes no other line. */
final class Inventory {
    private static final JsonMapper JSON = new JsonMapper();

    private final Map<String, SortedSet<String>> lists = new TreeMap<>();

    /** Surveys the build in a checkout, with the pipeline files that were pinned for a release. */
    static Inventory of(Path checkout, Release release, Path directory) throws Exception {
        Inventory inventory = new Inventory();
        Directories.copy(release.file("interface"), directory, name -> true);
        try (Project project = Project.shared(directory)) {
            Command millrace = new Command(checkout, project);
            new CommandSurvey(millrace, inventory).take();
            new ServingSurvey(millrace, inventory).take();
        }
        return inventory;
    }

    void add(String list, String line) {
        lists.computeIfAbsent(list + ".txt", file -> new TreeSet<>()).add(line);
    }

    /** Adds the name and the type of each member of some JSON Lines. */
    void addMembers(String output, String jsonLines) {
        jsonLines
                .lines()
                .flatMap(line -> JSON.readTree(line).properties().stream())
                .filter(member -> !member.getValue().isNull())
                .forEach(member -> add(
                        "json",
                        "%s: %s is %s"
                                .formatted(
                                        output,
                                        member.getKey(),
                                        member.getValue().getNodeType().name().toLowerCase(Locale.ROOT))));
    }

    /** The lines of each list, by the name of its file. */
    Map<String, SortedSet<String>> lists() {
        return lists;
    }
}
