package dev.millrace.schemas.pipeline;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import org.snakeyaml.engine.v2.common.Anchor;
import org.snakeyaml.engine.v2.events.AliasEvent;
import org.snakeyaml.engine.v2.events.CollectionEndEvent;
import org.snakeyaml.engine.v2.events.CollectionStartEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.events.NodeEvent;
import org.snakeyaml.engine.v2.events.ScalarEvent;

/**
 * Refuses YAML that would be too deep or too large as a tree, with its aliases written out. It goes by the parser's
 * events, since building the tree takes a frame of the stack for each level.
 */
final class YamlLimits {
    private static final int MAX_DEPTH = 64;
    private static final int MAX_CHARACTERS = 4_000_000;

    private final YamlFile file;
    private final Deque<Extent> open = new ArrayDeque<>();
    private final Map<Anchor, Extent> anchored = new HashMap<>();
    private long characters;

    /** How much a node holds. */
    private static final class Extent {
        long characters = 1;
        int depth;
    }

    YamlLimits(YamlFile file) {
        this.file = file;
    }

    void check(Event event) {
        if (event instanceof CollectionStartEvent start) {
            Extent collection = extentOf(start);
            collection.depth = 1;
            count(collection, event);
            open.push(collection);
        } else if (event instanceof CollectionEndEvent) {
            addToParent(open.pop());
        } else if (event instanceof ScalarEvent scalar) {
            Extent text = extentOf(scalar);
            text.characters += scalar.getValue().length();
            count(text, event);
            addToParent(text);
        } else if (event instanceof AliasEvent alias) {
            Extent named = anchored.getOrDefault(alias.getAlias(), new Extent());
            if (open.contains(named)) {
                throw error(event, "an alias may not stand inside what it names");
            }
            count(named, event);
            addToParent(named);
        }
    }

    private Extent extentOf(NodeEvent node) {
        Extent extent = new Extent();
        node.getAnchor().ifPresent(anchor -> anchored.put(anchor, extent));
        return extent;
    }

    private void count(Extent node, Event event) {
        characters += node.characters;
        if (open.size() + node.depth > MAX_DEPTH) {
            throw error(event, "a pipeline file may be nested at most " + MAX_DEPTH + " levels deep");
        }
        if (characters > MAX_CHARACTERS) {
            throw error(event, "with its aliases written out, a pipeline file may have at most 4 million characters");
        }
    }

    private void addToParent(Extent node) {
        Extent parent = open.peek();
        if (parent != null) {
            parent.characters += node.characters;
            parent.depth = Math.max(parent.depth, node.depth + 1);
        }
    }

    private PipelineException error(Event event, String complaint) {
        return file.locationOf(event.getStartMark()).error(complaint);
    }
}
