package dev.millrace.producer.file;

import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.Problem;
import java.io.IOException;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Stream;

/** Finds the files that a source's path or pattern names. */
public final class Glob {
    private static final Pattern WILDCARD = Pattern.compile("[*?\\[{]");

    private Glob() {}

    /** Whether a source names this file. */
    public static boolean matches(FileSpec source, Path file) {
        Path path = file.toAbsolutePath().normalize();
        return path.equals(patternOf(source))
                || matcher(source, patternOf(source)).matches(path);
    }

    private static Path patternOf(FileSpec source) {
        return source.location().resolve(source.pattern()).toAbsolutePath().normalize();
    }

    /** As in a shell, two stars and a slash also stand for no directory at all. */
    private static PathMatcher matcher(FileSpec source, Path glob) {
        try {
            return glob.getFileSystem().getPathMatcher("glob:" + glob.toString().replace("**/", "{**/,}"));
        } catch (PatternSyntaxException e) {
            throw source.location()
                    .error(Problem.quote(source.pattern()) + " is not a valid pattern: " + e.getDescription());
        }
    }

    /** The files by name. There must be one, unless the source follows them: then they may come later. */
    static List<SourceFile> list(FileSpec source) {
        Path pattern = patternOf(source);
        if (Files.isDirectory(pattern)) {
            throw source.location()
                    .error(pattern + " is a directory; name its files, as in " + Path.of(source.pattern(), "*.csv"));
        }
        boolean wild =
                !Files.exists(pattern) && WILDCARD.matcher(source.pattern()).find();
        List<SourceFile> files = (wild ? walk(source, pattern) : List.of(pattern))
                .stream().flatMap(path -> SourceFile.at(path, source).stream()).toList();
        if (files.isEmpty() && !source.follow()) {
            throw source.location()
                    .error(
                            wild
                                    ? "no file matches " + pattern
                                    : "cannot read " + pattern
                                            + (Files.exists(pattern)
                                                    ? ": it is not a regular file; for a pipe, use \"-\""
                                                    : ": no such file"));
        }
        return files;
    }

    private static List<Path> walk(FileSpec source, Path pattern) {
        Path base = Stream.iterate(pattern.getParent(), Path::getParent)
                .filter(Files::isDirectory)
                .findFirst()
                .orElseThrow();
        Path glob = base.relativize(pattern);
        PathMatcher matcher = matcher(source, glob);
        List<Path> found = new ArrayList<>();
        try {
            int depth = glob.toString().contains("**") ? Integer.MAX_VALUE : glob.getNameCount();
            Files.walkFileTree(base, Set.of(FileVisitOption.FOLLOW_LINKS), depth, new SimpleFileVisitor<>() {
                @Override
                public FileVisitResult visitFile(Path path, BasicFileAttributes attributes) {
                    if (matcher.matches(base.relativize(path))
                            && !String.valueOf(path.getFileName()).startsWith(".")) {
                        found.add(path);
                    }
                    return FileVisitResult.CONTINUE;
                }

                @Override
                public FileVisitResult preVisitDirectory(Path path, BasicFileAttributes attributes) {
                    return !path.equals(base)
                                    && String.valueOf(path.getFileName()).startsWith(".")
                            ? FileVisitResult.SKIP_SUBTREE
                            : FileVisitResult.CONTINUE;
                }

                @Override
                public FileVisitResult visitFileFailed(Path path, IOException e) throws IOException {
                    return e instanceof NoSuchFileException ? FileVisitResult.CONTINUE : super.visitFileFailed(path, e);
                }
            });
        } catch (IOException e) {
            throw source.location().error("cannot list " + pattern + ": " + MillraceException.explain(e));
        }
        Collections.sort(found);
        return found;
    }
}
