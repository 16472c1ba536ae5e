package dev.millrace.system.crash;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.mapping;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.awaitility.Awaitility.await;

import dev.millrace.runtime.DaemonThreads;
import dev.millrace.runtime.StopSignal;
import dev.millrace.system.crash.RecordingClient.Acknowledgement;
import dev.millrace.system.harness.Services;
import dev.millrace.system.harness.Web;
import java.net.ConnectException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Assertions;

/** Keeps traffic coming while it inflicts faults in a seeded order, and then checks every guarantee. */
record CrashRun(long seed, int brokers, int faults) {
    private static final Duration LONGEST_RECOVERY = Duration.ofMinutes(3);

    void run(Path directory) throws Exception {
        System.out.println("crash run with -Dseed=" + seed);
        RecordingClient client = new RecordingClient();
        StopSignal stop = new StopSignal();
        try (Deployment deployment = new Deployment(directory, brokers)) {
            append(deployment, client.lone("stuck", "forever"));
            List<CompletableFuture<Boolean>> clients = List.of(
                    client(() -> client.report("f", new Random(seed + 1), lines -> append(deployment, lines), stop)),
                    client(() -> client.report("h", new Random(seed + 2), posting(deployment), stop)));
            try {
                inflictFaults(deployment);
            } finally {
                stop.raise();
                clients.forEach(DaemonThreads::resultOf);
            }
            Guarantee.Evidence evidence = settle(deployment, client);
            System.out.printf("seed %d: %d faults, %s%n", seed, faults, evidence.ledger());
            Assertions.assertAll(
                    "seed " + seed,
                    Guarantee.ALL.stream()
                            .map(guarantee -> () -> assertThatCode(() -> guarantee.check(evidence))
                                    .as(guarantee.getClass().getSimpleName())
                                    .doesNotThrowAnyException()));
        }
    }

    private static CompletableFuture<Boolean> client(Runnable work) {
        return new DaemonThreads("client").start(() -> {
            work.run();
            return true;
        });
    }

    private static Acknowledgement append(Deployment deployment, String lines) {
        deployment.project.write("log.jsonl", lines, StandardOpenOption.APPEND);
        return Acknowledgement.ACKNOWLEDGED;
    }

    private static Function<String, Acknowledgement> posting(Deployment deployment) {
        Map<Integer, Web> producers = new HashMap<>();
        return lines -> {
            int port = Fault.pick(deployment.membersOf("producer"), ThreadLocalRandom.current()).port;
            try {
                int status =
                        producers.computeIfAbsent(port, Web::new).post(lines).statusCode();
                return status == 200
                        ? Acknowledgement.ACKNOWLEDGED
                        : status == 504 ? Acknowledgement.NOTHING : Acknowledgement.REFUSED;
            } catch (CompletionException e) {
                return e.getCause() instanceof ConnectException ? Acknowledgement.REFUSED : Acknowledgement.NOTHING;
            }
        };
    }

    /** Every kind comes once in each round. Some faults find the pipeline at work, and some find it still recovering. */
    private void inflictFaults(Deployment deployment) throws Exception {
        Random random = new Random(seed);
        List<Fault> kinds = Arrays.asList(Fault.values());
        for (int i = 0; i < faults; i++) {
            if (i % kinds.size() == 0) {
                Collections.shuffle(kinds, random);
            }
            if (i % 3 == 0) {
                awaitRows(deployment);
            }
            Fault.lasting(random.nextInt(500));
            deployment.noteDeaths();
            kinds.get(i % kinds.size()).inflict(deployment, random, brokers == 1);
        }
        awaitRows(deployment);
    }

    private static void awaitRows(Deployment deployment) {
        long before = deployment.project.database.written();
        await().alias("rows flow again")
                .atMost(LONGEST_RECOVERY)
                .pollInterval(Duration.ofMillis(200))
                .until(() -> {
                    deployment.noteDeaths();
                    return deployment.project.database.written() > before + 200;
                });
    }

    private static Guarantee.Evidence settle(Deployment deployment, RecordingClient client) {
        Services reader = deployment.project.services();
        append(deployment, client.lone("last", null));
        Callable<Long> pending = () -> {
            deployment.noteDeaths();
            return deployment.project.database.count("t where key = 'last'") == 0
                    ? Long.MAX_VALUE
                    : reader.ledger().pending();
        };
        long whileStuck = await().atMost(LONGEST_RECOVERY)
                .pollInterval(Duration.ofSeconds(1))
                .ignoreExceptions()
                .until(pending, count -> count <= 1);
        deployment.lookups.unstuck.countDown();
        await().atMost(LONGEST_RECOVERY)
                .pollInterval(Duration.ofMillis(500))
                .ignoreExceptions()
                .until(pending, count -> count == 0);
        Map<Long, List<String>> outcomes = deployment
                .project
                .database
                .rows(
                        "select id::text, 'written' from t union all select convert_from(raw, 'UTF8')::json ->> 'id', reason from millrace_rejects")
                .stream()
                .map(row -> row.split("\\|", 2))
                .collect(groupingBy(row -> Long.valueOf(row[0]), mapping(row -> row[1], Collectors.toList())));
        return new Guarantee.Evidence(deployment, client, reader.ledger().counts(), outcomes, whileStuck);
    }
}
