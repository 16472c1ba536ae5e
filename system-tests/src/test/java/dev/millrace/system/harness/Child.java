package dev.millrace.system.harness;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.millrace.runtime.DaemonThreads;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;

/** A process that a test has started. */
public final class Child implements AutoCloseable {
    public static final Path CHECKOUT = Path.of(System.getProperty("millrace.checkout", ".."))
            .toAbsolutePath()
            .normalize();

    public static final String JAVA = System.getProperty("java.home") + "/bin/java";

    private static final AtomicInteger COUNT = new AtomicInteger();

    private final Process process;
    private final Path out;
    private final Path err;

    public Child(Path directory, Map<String, String> environment, List<String> command) {
        int number = COUNT.incrementAndGet();
        out = directory.resolve("child-" + number + ".out");
        err = directory.resolve("child-" + number + ".err");
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(directory.toFile())
                .redirectOutput(out.toFile())
                .redirectError(err.toFile());
        builder.environment().putAll(environment);
        try {
            process = builder.start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public String out() {
        return read(out);
    }

    public String err() {
        return read(err);
    }

    private static String read(Path file) {
        try {
            return new String(Files.readAllBytes(file), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public OutputStream in() {
        return process.getOutputStream();
    }

    public long pid() {
        return process.pid();
    }

    public boolean isAlive() {
        return process.isAlive();
    }

    public int exitStatus() {
        return process.onExit().orTimeout(10, MINUTES).join().exitValue();
    }

    /** Waits for it to succeed, and returns its output. */
    public String result() {
        int status = exitStatus();
        assertThat(status).as("the exit status, after: %s", err()).isZero();
        return out().strip();
    }

    /** Waits for something that this process must live to bring about. */
    public void awaitThat(Callable<Boolean> condition) {
        await().atMost(Duration.ofMinutes(5))
                .pollInterval(Duration.ofMillis(50))
                .ignoreExceptions()
                .until(() -> !isAlive() || condition.call());
        await().alias("the process has ended, saying: " + err())
                .pollDelay(Duration.ZERO)
                .atMost(Duration.ofSeconds(5))
                .until(condition);
    }

    /** Sends a signal such as TERM, STOP or CONT. */
    public void signal(String name) {
        if (isAlive()) {
            new Child(out.getParent(), Map.of(), List.of("sh", "-c", "kill -s " + name + " " + pid())).exitStatus();
        }
    }

    public void kill() {
        process.destroyForcibly().onExit().join();
    }

    /** Asks it to stop, so that it takes its database with it, and kills it if it will not. */
    @Override
    public void close() {
        signal("CONT");
        process.destroy();
        DaemonThreads.endsWithin(process.onExit(), Duration.ofSeconds(15));
        kill();
    }
}
