package dev.millrace.producer.file;

import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.format.Format;
import dev.millrace.schemas.format.Framer;
import dev.millrace.schemas.pipeline.RecordSpec;
import dev.millrace.schemas.pipeline.SourceSpec;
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
 * @param stamp its size and the time of its last change; while that stays the same, so does the file
 */
record SourceFile(SourceSpec.File source, Path path, String name, String inode, String stamp, FileTime modified) {
    /** The file, unless it has gone or is not a regular one. */
    static Optional<SourceFile> at(Path path, SourceSpec.File source) {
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

    static Path home(SourceSpec.File source) {
        return source.place().resolve(".").toAbsolutePath().normalize();
    }

    Framer framer(InputStream in, RecordSpec record) throws IOException {
        return source.dialect().orFormat(Format.ofFile(path)).framer(in, name, record.fields(), record.maxSize());
    }
}
