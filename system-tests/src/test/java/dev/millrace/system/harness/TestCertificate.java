package dev.millrace.system.harness;

import java.nio.file.Path;
import java.security.KeyStore;
import java.util.Base64;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/** A self-signed certificate for 127.0.0.1, as a key store, and as cert.pem and key.pem in the project. */
public record TestCertificate(Path store, SSLContext trusting) {
    public static final String PASSWORD = "store-secret-1";

    public static TestCertificate in(Project project) throws Exception {
        Path file = project.directory.resolve("store.p12");
        project.start(
                        System.getProperty("java.home") + "/bin/keytool",
                        "-genkeypair",
                        "-alias",
                        "test",
                        "-keyalg",
                        "EC",
                        "-dname",
                        "CN=test",
                        "-ext",
                        "san=ip:127.0.0.1",
                        "-keystore",
                        file.toString(),
                        "-storepass",
                        PASSWORD)
                .result();
        KeyStore store = KeyStore.getInstance(file.toFile(), PASSWORD.toCharArray());
        project.write(
                "cert.pem", pem("CERTIFICATE", store.getCertificate("test").getEncoded()));
        project.write(
                "key.pem",
                pem("PRIVATE KEY", store.getKey("test", PASSWORD.toCharArray()).getEncoded()));
        TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
        trust.init(store);
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(null, trust.getTrustManagers(), null);
        return new TestCertificate(file, context);
    }

    private static String pem(String kind, byte[] bytes) {
        return "-----BEGIN %s-----\n%s\n-----END %1$s-----\n"
                .formatted(kind, Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(bytes));
    }
}
