package dev.millrace.embedded;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.sun.security.auth.module.UnixSystem;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.Problem;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.tukaani.xz.XZInputStream;

/** PostgreSQL's programs, unpacked from the class path into the server's directory. */
record PostgresPrograms(Path directory) {
    private static final String RELEASE = "17.5.0";
    private static final String NOBODY = "65534";

    /** What is put before each command. PostgreSQL refuses to run as root, so root has to pass for somebody else. */
    private static final List<String> DISGUISE = disguise();

    private static List<String> disguise() {
        if (new UnixSystem().getUid() != 0) {
            return List.of();
        }
        try {
            // In a user namespace of its own, a process keeps root's access to files but has another ID.
            execute(List.of("unshare", "--user", "true"), Path.of("/"));
            return List.of("unshare", "--user");
        } catch (IOException notAllowed) {
            return List.of("setpriv", "--reuid=" + NOBODY, "--regid=" + NOBODY, "--clear-groups");
        }
    }

    Path home() {
        return directory.resolve("programs-" + RELEASE);
    }

    void install() throws IOException {
        if (!Files.isDirectory(home())) {
            Path staging = StagingDirectories.create(directory);
            unpack(staging);
            Files.move(staging, home(), StandardCopyOption.ATOMIC_MOVE);
        }
    }

    private static void unpack(Path target) throws IOException {
        String system = System.getProperty("os.name").toLowerCase(Locale.ROOT).replace("mac os x", "darwin");
        String machine =
                System.getProperty("os.arch").replace("amd64", "x86_64").replace("aarch64", "arm_64");
        InputStream archive =
                PostgresPrograms.class.getResourceAsStream("/postgres-" + system + "-" + machine + ".txz");
        if (archive == null) {
            throw new MillraceException(
                    "this build has no embedded database for " + system + " on " + machine + "; set database.url");
        }
        try (TarArchiveInputStream tar =
                new TarArchiveInputStream(new XZInputStream(new BufferedInputStream(archive)))) {
            for (TarArchiveEntry entry = tar.getNextEntry(); entry != null; entry = tar.getNextEntry()) {
                Path path = entry.resolveIn(target);
                Files.createDirectories(entry.isDirectory() ? path : requireNonNull(path.getParent()));
                if (entry.isSymbolicLink()) {
                    Files.createSymbolicLink(path, Path.of(entry.getLinkName()));
                } else if (entry.isFile()) {
                    Files.copy(tar, path);
                    Files.setPosixFilePermissions(path, PosixFilePermissions.fromString("rwxr-xr-x"));
                }
            }
        }
    }

    /** Runs a program to its end, and fails with its output if it does. */
    void run(String program, String... arguments) throws IOException {
        if (DISGUISE.contains("setpriv")) {
            execute(List.of("chown", "-R", NOBODY + ":" + NOBODY, directory.toString()), directory);
        }
        execute(
                Stream.of(
                                DISGUISE,
                                List.of(home().resolve("bin").resolve(program).toString()),
                                List.of(arguments))
                        .flatMap(List::stream)
                        .toList(),
                directory);
    }

    private static void execute(List<String> command, Path workingDirectory) throws IOException {
        ProcessBuilder builder =
                new ProcessBuilder(command).directory(workingDirectory.toFile()).redirectErrorStream(true);
        builder.environment()
                .keySet()
                .removeIf(name -> name.startsWith("PG") || name.startsWith("LC_") || name.startsWith("LANG"));
        builder.environment().put("LC_ALL", "C");
        Process process = builder.start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        if (process.onExit().join().exitValue() != 0) {
            throw new IOException(Problem.oneLine(output));
        }
    }
}
