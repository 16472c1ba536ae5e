package dev.millrace.producer.tcp;

import dev.millrace.formats.DialectReader;
import dev.millrace.producer.publish.TransactionalPublisher;
import dev.millrace.producer.source.Certificates;
import dev.millrace.producer.source.Listener;
import dev.millrace.producer.source.SourceConnector;
import dev.millrace.producer.source.TlsSpec;
import dev.millrace.runtime.ServiceContext;
import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.pipeline.RecordSpec;
import dev.millrace.schemas.pipeline.Section;
import dev.millrace.schemas.pipeline.Setting;
import dev.millrace.schemas.pipeline.SourceSpec;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** The {@code tcp} source. */
public final class TcpConnector implements SourceConnector {
    @Override
    public String key() {
        return "tcp";
    }

    @Override
    public List<String> settings() {
        return DialectReader.keysAnd("ack", "tls", "max_line", "max_connections", "idle_timeout");
    }

    @Override
    public SourceSpec read(Section source, Setting target, String pipeline, RecordSpec record) {
        source.forbid("does not apply to a tcp source", "encoding");
        String ack = source.orNull(
                "ack",
                setting -> setting.matching(
                        Pattern.compile("[\\x20-\\x7e]{1,64}"), "true, false or a short line of text"));
        return new TcpSpec(
                target.listenAddress(),
                "false".equalsIgnoreCase(ack) ? null : "true".equalsIgnoreCase(ack) ? "OK" : ack,
                source.orNull("tls", TlsSpec::read),
                source.get(
                        "max_line",
                        size -> size.size(new ByteSize(64), record.maxSize()),
                        new ByteSize(Math.min(
                                ByteSize.kilobytes(16).bytes(), record.maxSize().bytes()))),
                source.get("max_connections", count -> count.count(1, 1_000_000), 10_000),
                source.get("idle_timeout", Setting::positiveDuration, Duration.ofMinutes(10)),
                DialectReader.read(source),
                target.location());
    }

    @Override
    public void check(Pipeline pipeline) {
        pipeline.sources(TcpSpec.class).forEach(spec -> Certificates.check(spec.tls()));
    }

    @Override
    public void listen(ServiceContext context, TransactionalPublisher publisher, Consumer<Listener> started) {
        for (TcpSpec spec : context.pipeline().sources(TcpSpec.class)) {
            started.accept(new TcpListener(spec, context.pipeline().record(), publisher, context.warnings()));
        }
    }
}
