package dev.millrace.cli;

import static java.util.Objects.requireNonNullElse;

import dev.millrace.console.AdminServer;
import dev.millrace.runtime.ServiceContext;
import dev.millrace.runtime.StopSignal;
import dev.millrace.runtime.Telemetry;
import dev.millrace.schemas.pipeline.ListenAddress;
import dev.millrace.schemas.pipeline.Pipeline;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** The options of the commands that run services. */
final class ServiceOptions {
    @Option(
            names = "--admin",
            paramLabel = "HOST:PORT",
            converter = AddressConverter.class,
            description =
                    "Serves /healthz, /readyz, /metrics and the console. Beyond loopback the console needs MILLRACE_ADMIN_TOKEN.")
    private @Nullable ListenAddress admin;

    @Option(
            names = "--skip-missing",
            description = "Goes on although Kafka no longer has records that were never read.")
    private boolean skipMissing;

    /** Starts the admin server, if it was asked for or is wanted {@code anyway}. */
    @Nullable
    AdminServer serveAdmin(Pipeline pipeline, PipelineServers servers, boolean anyway) {
        ListenAddress address = admin == null && anyway ? new ListenAddress("127.0.0.1", 0) : admin;
        String token = requireNonNullElse(System.getenv("MILLRACE_ADMIN_TOKEN"), "");
        return address == null ? null : new AdminServer(address, token, pipeline, servers::kafka, servers::openLedger);
    }

    static Telemetry telemetryOf(@Nullable AdminServer admin) {
        return admin == null ? Telemetry.unmetered() : admin.telemetry();
    }

    ServiceContext context(
            Pipeline pipeline, PipelineServers servers, Path dataDir, Telemetry telemetry, StopSignal stop) {
        return new ServiceContext(pipeline, servers.kafka(), dataDir, skipMissing, telemetry, stop);
    }

    static final class AddressConverter implements CommandLine.ITypeConverter<ListenAddress> {
        @Override
        public ListenAddress convert(String text) {
            return ListenAddress.parse(text)
                    .orElseThrow(() ->
                            new CommandLine.TypeConversionException("expected HOST:PORT, such as 127.0.0.1:9090"));
        }
    }
}
