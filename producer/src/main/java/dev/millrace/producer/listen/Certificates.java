package dev.millrace.producer.listen;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.pipeline.SourceSpec;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.vertx.core.net.PemKeyCertOptions;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;

/** Reads a source's certificate and key. */
public final class Certificates {
    private Certificates() {}

    /** Fails if a source has a {@code tls} block that cannot be used. */
    public static void check(SourceSpec source) {
        SourceSpec.Tls tls = source instanceof SourceSpec.Http http
                ? http.tls()
                : source instanceof SourceSpec.Tcp tcp ? tcp.tls() : null;
        if (tls != null) {
            context(tls);
        }
    }

    @CanIgnoreReturnValue
    static SslContext context(SourceSpec.Tls tls) {
        try (InputStream certificate = Files.newInputStream(tls.certificate());
                InputStream key = Files.newInputStream(tls.key())) {
            return SslContextBuilder.forServer(certificate, key).build();
        } catch (IOException e) {
            throw tls.place()
                    .error("tls: cannot read " + tls.certificate() + " and " + tls.key() + ": "
                            + MillraceException.explain(e));
        } catch (IllegalArgumentException e) {
            throw tls.place()
                    .error(
                            "tls: needs a PEM certificate, and a PEM key in unencrypted PKCS #8 (\"BEGIN PRIVATE KEY\")");
        }
    }

    static PemKeyCertOptions options(SourceSpec.Tls tls) {
        return new PemKeyCertOptions()
                .setCertPath(tls.certificate().toString())
                .setKeyPath(tls.key().toString());
    }
}
