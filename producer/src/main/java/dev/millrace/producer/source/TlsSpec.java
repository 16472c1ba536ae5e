package dev.millrace.producer.source;

import dev.millrace.schemas.pipeline.Location;
import dev.millrace.schemas.pipeline.Section;
import dev.millrace.schemas.pipeline.Setting;
import java.nio.file.Path;

/** A certificate chain and its private key, as PEM files. */
public record TlsSpec(Path certificate, Path key, Location location) {
    public static TlsSpec read(Setting setting) {
        Section tls = setting.section("cert", "key");
        return new TlsSpec(tls.require("cert").filePath(), tls.require("key").filePath(), setting.location());
    }
}
