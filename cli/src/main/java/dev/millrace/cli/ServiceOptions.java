package dev.millrace.cli;

import dev.millrace.cli.admin.Vitals;
import dev.millrace.runtime.StopSignal;
import dev.millrace.runtime.Surroundings;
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
                    "Serves /healthz, /readyz, /metrics and the console. Beyond loopback it needs MILLRACE_ADMIN_TOKEN.")
    private @Nullable ListenAddress admin;

    @Option(
            names = "--skip-missing",
            description = "Goes on although Kafka no longer has records that were never read.")
    private boolean skipMissing;

    @Nullable
    ListenAddress admin() {
        return admin;
    }

    Surroundings surroundings(Pipeline pipeline, Servers servers, Path dataDir, Vitals vitals, StopSignal stop) {
        return new Surroundings(
                pipeline,
                servers.kafka(),
                servers::readyDatabase,
                dataDir,
                skipMissing,
                vitals.health(),
                vitals.meters(),
                stop);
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
