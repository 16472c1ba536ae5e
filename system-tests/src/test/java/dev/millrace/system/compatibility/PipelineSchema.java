package dev.millrace.system.compatibility;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import tools.jackson.databind.JsonNode;

/** Lists what the pipeline file's JSON Schema allows, as {@code enrich.*.key} and {@code sources[].format: csv}. */
final class PipelineSchema {
    private final JsonNode root;
    private final Set<String> settings = new TreeSet<>();
    private final Set<String> openReferences = new HashSet<>();

    private PipelineSchema(JsonNode root) {
        this.root = root;
    }

    static Set<String> settings(JsonNode root) {
        PipelineSchema schema = new PipelineSchema(root);
        schema.visit("", root);
        return schema.settings;
    }

    private void visit(String path, JsonNode node) {
        if (!node.isObject()) {
            return;
        }
        String reference = node.path("$ref").asString("");
        if (!reference.isEmpty() && openReferences.add(reference)) {
            visit(path, root.at(reference.substring(1)));
            openReferences.remove(reference);
        }
        for (String combination : List.of("allOf", "anyOf", "oneOf")) {
            node.path(combination).forEach(part -> visit(path, part));
        }
        node.path("enum").forEach(choice -> settings.add(path + ": " + choice.asString()));
        for (var property : node.path("properties").properties()) {
            String setting = path.isEmpty() ? property.getKey() : path + "." + property.getKey();
            settings.add(setting);
            visit(setting, property.getValue());
        }
        visit(path + "[]", node.path("items"));
        visit(path + ".*", node.path("additionalProperties"));
    }
}
