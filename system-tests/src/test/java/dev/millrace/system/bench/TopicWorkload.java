package dev.millrace.system.bench;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.system.harness.Child;
import dev.millrace.system.harness.Project;
import java.nio.file.Path;
import java.time.Duration;

/** From a filled topic to a table, through a lookup that takes 60 ms. */
record TopicWorkload(Reports reports, DriverService service, boolean primaryKey, boolean cutOff) implements Workload {
    private static final int RECORDS = 3_000_000;
    private static final double DISORDER = 0.01;
    private static final Duration CUT_OFF = Duration.ofSeconds(30);

    static TopicWorkload inProcess(double scale, boolean primaryKey) {
        return new TopicWorkload(new Reports((long) (RECORDS * scale), DISORDER, 0), null, primaryKey, false);
    }

    static TopicWorkload overHttp(double scale, double skew, boolean cutOff) {
        return new TopicWorkload(
                new Reports((long) (RECORDS * scale), DISORDER, skew), new DriverService(), false, cutOff);
    }

    @Override
    public Result run(Implementation implementation, TimedRun run) {
        Project project = run.project;
        project.define(Reports.RECORD_AND_ORDER
                + (service == null
                        ? DriverPlugin.ENRICH
                        : "enrich: {driver: {http: '%s', key: vehicle_id, fields: {driver: text}, batch: 500, concurrency: 32}}"
                                .formatted(service.url())));
        Reports.createTable(run.database, "driver");
        if (primaryKey) {
            run.database.execute("alter table t add primary key (vehicle_id, seq)");
        }
        reports.publish(project);

        run.start(() -> implementation == Implementation.MILLRACE
                ? project.command("run", "--drain")
                : startPeer(implementation, project));
        if (cutOff) {
            run.cutOffAfter(CUT_OFF);
            Reports.checkPart(run.database, DriverService.IS_RIGHT);
        } else {
            run.awaitExit();
            reports.checkAll(run.database, DriverService.IS_RIGHT);
        }
        if (service != null) {
            assertThat(service.takeMostInFlight()).as("calls at once").isBetween(1, 32);
        }
        return run.result();
    }

    private Child startPeer(Implementation peer, Project project) {
        Path built = Child.CHECKOUT.resolve("system-tests/peers/target");
        return project.start(
                Child.JAVA,
                TimedRun.HEAP,
                "@" + Child.CHECKOUT.resolve("system-tests/jvm.options"),
                "-cp",
                "%1$s/classes:%1$s/%2$s/*:%1$s/dependency/*".formatted(built, peer.program),
                "-Dorg.slf4j.simpleLogger.defaultLogLevel=warn",
                "dev.millrace.peers." + peer.program,
                project.kafka,
                project.name + ".raw",
                project.database.url().jdbcUrl() + "?user=postgres",
                service == null ? "" : service.url(),
                String.valueOf(reports.count()));
    }

    @Override
    public void close() {
        if (service != null) {
            service.close();
        }
    }
}
