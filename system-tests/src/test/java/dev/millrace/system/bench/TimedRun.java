package dev.millrace.system.bench;

import static java.util.Objects.requireNonNullElse;
import static org.awaitility.Awaitility.await;

import dev.millrace.system.harness.Child;
import dev.millrace.system.harness.Database;
import dev.millrace.system.harness.Project;
import dev.millrace.system.harness.TestServers;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;

/** One timed run into the table {@code t}, with topics and a database of its own, which are removed afterwards. */
final class TimedRun implements AutoCloseable {
    /** Every implementation's. */
    static final String HEAP = "-Xmx2g";

    private static final Duration LONGEST_RUN = Duration.ofMinutes(20);

    final Project project;
    final Database database;
    final CommitMonitor commits;

    private Child process;
    private long startedAt;
    private double peakMegabytes;

    TimedRun() throws IOException {
        project = Project.on(TestServers.embedded(), Files.createTempDirectory("millrace-bench"));
        project.environment.put("JAVA_OPTS", HEAP + " " + requireNonNullElse(System.getenv("JAVA_OPTS"), ""));
        database = project.database;
        commits = project.closing(new CommitMonitor(database));
    }

    /** Starts the clock, once the database has written out what earlier runs left. */
    Child start(Supplier<Child> implementation) {
        database.execute("checkpoint");
        startedAt = System.nanoTime();
        process = implementation.get();
        return process;
    }

    /** Waits for the process to succeed, and returns the seconds that it ran. */
    double awaitExit() {
        watchUntil(() -> !process.isAlive());
        double seconds = (System.nanoTime() - startedAt) / 1e9;
        process.result();
        return seconds;
    }

    /** Kills the process this long after its first row, unless it finishes sooner. */
    void cutOffAfter(Duration time) {
        watchUntil(() ->
                !process.isAlive() || !database.rows("select from t limit 1").isEmpty());
        long deadline = System.nanoTime() + time.toNanos();
        watchUntil(() -> !process.isAlive() || System.nanoTime() - deadline > 0);
        if (!process.isAlive()) {
            process.result();
        }
        process.kill();
    }

    private void watchUntil(Callable<Boolean> condition) {
        await().atMost(LONGEST_RUN)
                .pollInSameThread()
                .pollInterval(Duration.ofMillis(100))
                .until(() -> {
                    notePeakMemory();
                    return condition.call();
                });
    }

    /** Only Linux says, and only while the process lives. */
    void notePeakMemory() {
        try (Stream<String> status = Files.lines(Path.of("/proc/" + process.pid() + "/status"))) {
            status.filter(line -> line.startsWith("VmHWM:"))
                    .forEach(line -> peakMegabytes = Long.parseLong(line.replaceAll("\\D", "")) / 1024.0);
        } catch (IOException | UncheckedIOException gone) {
            // The last figure stands.
        }
    }

    /** The rate of the rows after the first commit, from that commit to the last. */
    Result result() {
        NavigableMap<Long, Long> rowsAt = new TreeMap<>();
        for (String commit : database.rows("select xmin, count(*) from t group by xmin")) {
            String[] cells = commit.split("\\|", 2);
            rowsAt.merge(commits.visibleAt(Long.parseLong(cells[0])), Long.valueOf(cells[1]), Long::sum);
        }
        long rows = rowsAt.values().stream().skip(1).mapToLong(Long::longValue).sum();
        return new Result(
                rows * 1e9 / (rowsAt.lastKey() - rowsAt.firstKey()),
                (rowsAt.firstKey() - startedAt) / 1e9,
                peakMegabytes);
    }

    /** Runs one of psql's commands, and returns the seconds that psql says it took. */
    double psql(String command) {
        project.environment.put("LC_ALL", "C");
        Child psql = start(() -> project.start(
                "psql", "--no-psqlrc", "--set=ON_ERROR_STOP=1", database.address(), "-c", "\\timing", "-c", command));
        awaitExit();
        return Double.parseDouble(psql.result().replaceFirst("(?s).*Time: ([\\d.]+) ms.*", "$1")) / 1000;
    }

    @Override
    public void close() throws Exception {
        project.close();
        project.cluster()
                .admin(admin -> admin.deleteTopics(admin.listTopics().names().get().stream()
                                .filter(topic -> topic.startsWith(project.name))
                                .toList())
                        .all()
                        .get());
        new Database(TestServers.embedded().database()).execute("drop database " + project.name + " with (force)");
        FileUtils.deleteDirectory(project.directory.toFile());
    }
}
