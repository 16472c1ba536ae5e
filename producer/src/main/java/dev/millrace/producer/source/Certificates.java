package dev.millrace.producer.source;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.millrace.schemas.MillraceException;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.vertx.core.net.PemKeyCertOptions;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import org.jspecify.annotations.Nullable;

/** Reads a source's certificate and key. */
public final class Certificates {
    private Certificates() {}

    /** Fails if there is a {@code tls} block, and it cannot be used. */
    public static void check(@Nullable TlsSpec tls) {
        if (tls != null) {
            context(tls);
        }
    }

    @CanIgnoreReturnValue
    public static SslContext context(TlsSpec tls) {
        try (InputStream certificate = Files.newInputStream(tls.certificate());
                InputStream key = Files.newInputStream(tls.key())) {
            return SslContextBuilder.forServer(certificate, key).build();
        } catch (IOException e) {
            throw tls.location()
                    .error("tls: cannot read " + tls.certificate() + " and " + tls.key() + ": "
                            + MillraceException.explain(e));
        } catch (IllegalArgumentException e) {
            throw tls.location()
                    .error(
                            "tls: needs a PEM certificate, and a PEM key in unencrypted PKCS #8 (\"BEGIN PRIVATE KEY\")");
        }
    }

    public static PemKeyCertOptions options(TlsSpec tls) {
        return new PemKeyCertOptions()
                .setCertPath(tls.certificate().toString())
                .setKeyPath(tls.key().toString());
    }
}
