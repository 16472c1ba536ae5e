package dev.millrace.schemas.pipeline;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.Problem;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Compose;
import org.snakeyaml.engine.v2.api.lowlevel.Parse;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.schema.CoreSchema;

/** A YAML file, and the variables that its values may name. */
record YamlFile(Path path, Map<String, String> environment) {
    private static final ByteSize MAX_SIZE = ByteSize.megabytes(1);
    private static final Pattern VARIABLE = Pattern.compile("(\\$?)\\$\\{([A-Za-z_]\\w*)(?::-([^}]*))?}");

    static Setting read(Path path, Map<String, String> environment) {
        YamlFile file = new YamlFile(path, environment);
        try {
            String text = file.text();
            LoadSettings settings =
                    LoadSettings.builder().setSchema(new CoreSchema()).build();
            new Parse(settings).parseString(text).forEach(new YamlLimits(file)::check);
            Node root = new Compose(settings)
                    .composeString(text)
                    .orElseThrow(() -> new PipelineException(path + ": the pipeline file is empty"));
            return new Setting(file, "", root, file.locationOf(root.getStartMark()));
        } catch (MarkedYamlEngineException e) {
            // The library's full message quotes the line, which may hold a secret.
            throw file.locationOf(e.getProblemMark()).error("not valid YAML: " + Problem.oneLine(e.getProblem()));
        } catch (YamlEngineException | IllegalArgumentException e) {
            throw new PipelineException(path + ": not valid YAML: " + Problem.oneLine(String.valueOf(e.getMessage())));
        }
    }

    private String text() {
        try (InputStream in = Files.newInputStream(path)) {
            byte[] bytes = in.readNBytes((int) MAX_SIZE.bytes() + 1);
            if (bytes.length > MAX_SIZE.bytes()) {
                throw new PipelineException(path + ": a pipeline file may be at most " + MAX_SIZE);
            }
            return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
        } catch (IOException e) {
            throw new PipelineException("cannot read the pipeline file " + path + ": " + MillraceException.explain(e));
        }
    }

    Location locationOf(Optional<Mark> mark) {
        return new Location(path, mark.map(Mark::getLine).orElse(0) + 1);
    }

    /** Replaces {@code ${NAME}} and {@code ${NAME:-default}}. A doubled dollar sign keeps the text as it is. */
    String substitute(String value, Location location) {
        // Each ${ that is never closed would be followed to the end of the text.
        int end = value.lastIndexOf('}') + 1;
        return substituteAll(value.substring(0, end), location) + value.substring(end);
    }

    private String substituteAll(String value, Location location) {
        return VARIABLE.matcher(value).replaceAll(match -> {
            if (!match.group(1).isEmpty()) {
                return Matcher.quoteReplacement(match.group().substring(1));
            }
            String set = environment.get(match.group(2));
            String fallback = match.group(3);
            String chosen = fallback != null && (set == null || set.isEmpty()) ? fallback : set;
            if (chosen == null) {
                throw location.error("the environment variable " + match.group(2) + " is not set");
            }
            return Matcher.quoteReplacement(chosen);
        });
    }
}
