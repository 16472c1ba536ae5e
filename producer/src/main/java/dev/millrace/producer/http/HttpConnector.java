package dev.millrace.producer.http;

import dev.millrace.formats.DialectReader;
import dev.millrace.producer.publish.TransactionalPublisher;
import dev.millrace.producer.source.Certificates;
import dev.millrace.producer.source.Listener;
import dev.millrace.producer.source.SourceConnector;
import dev.millrace.producer.source.TlsSpec;
import dev.millrace.runtime.ServiceContext;
import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.pipeline.ListenAddress;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.pipeline.RecordSpec;
import dev.millrace.schemas.pipeline.Section;
import dev.millrace.schemas.pipeline.Setting;
import dev.millrace.schemas.pipeline.SourceSpec;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** The {@code http} source. */
public final class HttpConnector implements SourceConnector {
    @Override
    public String key() {
        return "http";
    }

    @Override
    public List<String> settings() {
        return DialectReader.keysAnd("token", "public", "tls", "max_body");
    }

    @Override
    public SourceSpec read(Section source, Setting target, String pipeline, RecordSpec record) {
        ListenAddress address = target.listenAddress();
        String token = source.orNull(
                "token",
                setting -> setting.matching(
                        Pattern.compile("[\\x21-\\x7e]{1,1024}"), "1 to 1024 visible ASCII characters"));
        if (!address.isLoopback() && token == null && !source.get("public", Setting::flag, false)) {
            throw target.error("anyone who can reach " + address
                    + " could publish; set a \"token\", or \"public: true\" if that is meant");
        }
        return new HttpSpec(
                address,
                token,
                source.orNull("tls", TlsSpec::read),
                source.get(
                        "max_body",
                        size -> size.size(ByteSize.kilobytes(1), ByteSize.megabytes(64)),
                        ByteSize.megabytes(16)),
                DialectReader.read(source),
                target.location());
    }

    @Override
    public void check(Pipeline pipeline) {
        pipeline.sources(HttpSpec.class).forEach(spec -> Certificates.check(spec.tls()));
    }

    @Override
    public void listen(ServiceContext context, TransactionalPublisher publisher, Consumer<Listener> started) {
        for (HttpSpec spec : context.pipeline().sources(HttpSpec.class)) {
            started.accept(new HttpListener(spec, context.pipeline().record(), publisher, context.warnings()));
        }
    }
}
