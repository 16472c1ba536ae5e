package dev.millrace.producer.file;

import dev.millrace.formats.Format;
import dev.millrace.formats.Framer;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.pipeline.RecordSpec;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.Optional;

/**
 * One file that a source names, as it was when its directory was listed.
 *
 * @param version its size and the time of its last change; while that stays the same, so does the file
 */
record SourceFile(FileSpec source, Path path, String name, String inode, String version, FileTime modified) {
    static final String MID_LINE = " mid-line";
    static final String DISPLACED = " (replaced)";

    /** The file, unless it has gone or is not a regular one. */
    static Optional<SourceFile> at(Path path, FileSpec source) {
        try {
            BasicFileAttributes attributes = Files.readAttributes(path, BasicFileAttributes.class);
            String name =
                    (source.pattern().startsWith("/") ? path : home(source).relativize(path)).toString();
            // The device's number is left out, as it may change at a reboot.
            String inode = String.valueOf(attributes.fileKey()).replaceAll(".*ino=|\\)", "");
            return Optional.of(new SourceFile(
                            source,
                            path,
                            name,
                            inode,
                            attributes.size() + " " + attributes.lastModifiedTime(),
                            attributes.lastModifiedTime()))
                    .filter(file -> attributes.isRegularFile());
        } catch (NoSuchFileException e) {
            return Optional.empty();
        } catch (IOException e) {
            throw MillraceException.cannot("read " + path, e);
        }
    }

    static Path home(FileSpec source) {
        return source.location().resolve(".").toAbsolutePath().normalize();
    }

    /** Whether it is read as it is written. */
    boolean grows() {
        return source.follow() && !name.endsWith(".gz");
    }

    boolean isEmpty() {
        return version.startsWith("0 ");
    }

    /** Stands for the version in a position that covers all but a last line with no line end. */
    String versionMidLine() {
        return version + MID_LINE;
    }

    /** The same file, after its name has gone to another. */
    SourceFile displaced() {
        return new SourceFile(source, path, name + DISPLACED, inode, version, modified);
    }

    /** The start of a message that says whose records it has. */
    String repeats(FilePosition earlier) {
        return earlier.name().equals(name)
                ? name + " has been edited since its " + earlier.records() + " records were published"
                : name + " has records that were published from " + earlier.name();
    }

    Framer framer(InputStream in, RecordSpec record, Warnings warnings) throws IOException {
        return source.dialect()
                .orFormat(Format.ofFile(path))
                .framer(in, name, record.fields(), record.maxSize(), warnings);
    }
}
