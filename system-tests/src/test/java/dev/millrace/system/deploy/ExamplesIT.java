package dev.millrace.system.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.system.harness.Child;
import dev.millrace.system.harness.Project;
import dev.millrace.system.harness.ProjectFixture;
import dev.millrace.system.harness.Services;
import dev.millrace.system.harness.Web;
import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;

/** The examples that serve, each with the shared servers and free ports in place of its own. */
class ExamplesIT extends ProjectFixture {
    private final int port = Project.freePort();

    private Services start(String example) throws IOException {
        project.environment.put("PORT", String.valueOf(port));
        project.define(Files.readString(
                        Child.CHECKOUT.resolve("examples").resolve(example).resolve("pipeline.yaml"))
                .replaceFirst("(?m)^name: .*", ""));
        return project.services().startProducer().startProcessor().startSink();
    }

    @Test
    void phones() throws IOException {
        Services services = start("phones");
        Web web = new Web(port);
        services.awaitThat(() -> web.isListening() && services.health.notReady().isEmpty());
        assertThat(web.get("/?id=007&lat=52.37&lon=4.89&timestamp=1718000000000&speed=3.5")
                        .statusCode())
                .isEqualTo(200);
        assertThat(web.post("/?id=007&lat=52.38&lon=4.89&timestamp=1718000060&batt=80", new byte[0])
                        .statusCode())
                .isEqualTo(200);
        services.awaitSettled();
        assertThat(database.rows("select device, time, round(meters) from latest_positions"))
                .containsExactly("007|2024-06-10 06:14:20+00|1112");
    }

    @Test
    void tickets() throws IOException {
        Child boxOffice =
                project.start(Child.JAVA, Child.CHECKOUT + "/examples/tickets/BoxOffice.java", String.valueOf(port));
        boxOffice.awaitThat(new Web(port)::isListening);
        start("tickets").awaitThat(() -> database.written() >= 20 * 50);
        assertThat(database.value("select count(distinct city), count(*) = count(venue) from tickets"))
                .isEqualTo("20|t");
    }
}
