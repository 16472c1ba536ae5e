package dev.millrace.producer.publish;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.formats.Frame;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/** Keeps what a source publishes, with its positions as JSON, so that another source can start from them. */
public final class MemoryOutput implements SourceOutput {
    private static final JsonMapper JSON = new JsonMapper();

    /** Records, and the names of the positions that moved with them. */
    public record Commit(List<String> records, Set<String> positions) {}

    public final List<Commit> commits = new ArrayList<>();
    public final Map<String, ObjectNode> positions = new LinkedHashMap<>();

    public List<String> records() {
        return commits.stream().flatMap(commit -> commit.records().stream()).toList();
    }

    /** Leaves each position with only these members, as an earlier release would have written it. */
    public void keepOnly(String... members) {
        positions.values().forEach(position -> position.retain(members));
    }

    @Override
    public <T> Map<String, T> committed(String prefix, Class<T> type) {
        Map<String, T> found = new LinkedHashMap<>();
        positions.forEach((name, position) -> {
            if (name.startsWith(prefix)) {
                found.put(name, JSON.treeToValue(position, type));
            }
        });
        return found;
    }

    @Override
    public Writer writer(Supplier<Map<String, ?>> moved) {
        List<String> waiting = new ArrayList<>();
        return new Writer() {
            @Override
            public void add(Frame frame) {
                waiting.add(new String(frame.record().bytes(), UTF_8));
            }

            @Override
            public void flush() {
                commit(List.copyOf(waiting), moved.get());
                waiting.clear();
            }
        };
    }

    private synchronized void commit(List<String> records, Map<String, ?> moved) {
        commits.add(new Commit(records, Set.copyOf(moved.keySet())));
        moved.forEach((name, position) -> {
            positions.remove(name);
            positions.put(name, JSON.valueToTree(position));
        });
    }

    @Override
    public void checkAlive() {}
}
