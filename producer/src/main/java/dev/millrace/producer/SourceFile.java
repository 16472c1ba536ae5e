package dev.millrace.producer;

import static java.util.Objects.requireNonNull;

import dev.millrace.runtime.Causes;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.format.Format;
import dev.millrace.schemas.format.Framer;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.pipeline.RecordSpec;
import dev.millrace.schemas.pipeline.SourceSpec;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Stream;

/**
 * One file that a source names.
 *
 * @param name its path as the pipeline file would write it, so that moving the whole project does not make it new
 */
record SourceFile(Path path, String name, Format format) {
    private static final Pattern GLOB = Pattern.compile("[*?\\[{]");

    /** The files of all sources, in the sources' order and then by name. */
    static List<SourceFile> all(Pipeline pipeline) {
        Map<Path, SourceFile> files = new LinkedHashMap<>();
        for (SourceSpec source : pipeline.sources()) {
            if (source instanceof SourceSpec.File spec) {
                matches(spec).forEach(path -> files.putIfAbsent(path, of(path, spec)));
            }
        }
        return List.copyOf(files.values());
    }

    private static SourceFile of(Path path, SourceSpec.File spec) {
        Path home = spec.place().resolve(".").toAbsolutePath().normalize();
        String name = (spec.pattern().startsWith("/") ? path : home.relativize(path)).toString();
        Format format = Optional.ofNullable(spec.format())
                .or(() -> Format.ofFile(path))
                .orElseThrow(() -> spec.place()
                        .error("cannot tell the format of " + name + " from its extension; set \"format\""));
        return new SourceFile(path, name, format);
    }

    private static List<Path> matches(SourceSpec.File spec) {
        Path pattern = spec.place().resolve(spec.pattern()).toAbsolutePath().normalize();
        if (Files.isDirectory(pattern)) {
            throw spec.place()
                    .error(pattern + " is a directory; name its files, as in " + Path.of(spec.pattern(), "*.csv"));
        }
        if (Files.exists(pattern)) {
            return List.of(pattern);
        }
        if (!GLOB.matcher(spec.pattern()).find()) {
            throw spec.place().error("cannot read " + pattern + ": no such file");
        }
        Path base = requireNonNull(pattern.getParent());
        while (!Files.isDirectory(base)) {
            base = requireNonNull(base.getParent());
        }
        try {
            List<Path> found = walk(base, base.relativize(pattern));
            if (found.isEmpty()) {
                throw spec.place().error("no file matches " + pattern);
            }
            return found;
        } catch (IOException | UncheckedIOException | PatternSyntaxException e) {
            throw spec.place()
                    .error("cannot list " + pattern + ": " + Causes.of(e).rootMessage());
        }
    }

    private static List<Path> walk(Path base, Path glob) throws IOException {
        // As in a shell, "**/" also stands for no directory at all, and hidden files are left out.
        PathMatcher matcher =
                base.getFileSystem().getPathMatcher("glob:" + glob.toString().replace("**/", "{**/,}"));
        int depth = glob.toString().contains("**") ? Integer.MAX_VALUE : glob.getNameCount();
        try (Stream<Path> paths = Files.walk(base, depth, FileVisitOption.FOLLOW_LINKS)) {
            return paths.filter(path -> matcher.matches(base.relativize(path)) && Files.isRegularFile(path))
                    .filter(path -> !String.valueOf(path.getFileName()).startsWith("."))
                    .sorted()
                    .toList();
        }
    }

    /** Opens the file, and gives its records to {@code reading}. */
    <T> T read(RecordSpec record, Reading<T> reading) {
        try (InputStream in = Files.newInputStream(path)) {
            return reading.from(format.framer(in, name, record.fields(), record.maxSize()));
        } catch (IOException e) {
            throw MillraceException.cannot("read " + path, e);
        }
    }

    void check(RecordSpec record) {
        read(record, framer -> true);
    }

    /** Its size and the time of its last change. While that stays the same, so does the file. */
    String stamp() {
        try {
            return Files.size(path) + " " + Files.getLastModifiedTime(path);
        } catch (IOException e) {
            throw MillraceException.cannot("read " + path, e);
        }
    }

    @FunctionalInterface
    interface Reading<T> {
        T from(Framer framer) throws IOException;
    }
}
