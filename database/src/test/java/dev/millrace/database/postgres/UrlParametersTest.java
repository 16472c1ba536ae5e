package dev.millrace.database.postgres;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.database.Database;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.pipeline.DatabaseUrl;
import dev.millrace.schemas.pipeline.Pipeline;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the driver is told of a URL's parameters. */
class UrlParametersTest {
    private static PostgresUrl url(String rest) {
        return PostgresUrl.parse("postgres://" + rest).orElseThrow();
    }

    private static List<String> warningsOf(PostgresUrl url) {
        List<String> warnings = new ArrayList<>();
        url.warnOfIgnoredParameters(new Warnings(warnings::add));
        return warnings;
    }

    @ParameterizedTest
    @CsvSource({
        "target_session_attrs=read-write, targetServerType, primary",
        "target_session_attrs=prefer-standby, targetServerType, preferSecondary",
        "channel_binding=require, channelBinding, require",
        "connect_timeout=30, connectTimeout, 30",
        "connect_timeout=30, loginTimeout, 60",
        "connect_timeout=30&connectTimeout=7, connectTimeout, 7",
        "application_name=loader, ApplicationName, loader",
        "require_auth=scram-sha-256, requireAuth, scram-sha-256",
        "gssencmode=disable, gssEncMode, disable",
        "krbsrvname=pg, kerberosServerName, pg",
        "sslnegotiation=direct, sslNegotiation, direct",
        "keepalives=0, tcpKeepAlive, false",
        "load_balance_hosts=random, loadBalanceHosts, true",
        "sslrootcert=system, sslmode, verify-full",
        "sslmode=require, sslmode, require"
    })
    void libpqParametersBecomeOnesThatTheDriverKnows(String query, String property, String value) {
        PostgresUrl url = url("a,b/db?" + query);
        assertThat(url.jdbcProperties()).containsEntry(property, value);
        assertThat(warningsOf(url)).isEmpty();
    }

    @Test
    void onlyWritersInsistOnThePrimary() {
        assertThat(url("replica/db").preferringPrimary().jdbcProperties()).doesNotContainKey("targetServerType");
        assertThat(url("a,b/db").preferringPrimary().jdbcProperties())
                .containsEntry("targetServerType", "preferPrimary");
        assertThat(url("a,b/db").preferringPrimary().forWriting().jdbcProperties())
                .containsEntry("targetServerType", "primary");
        assertThat(url("a/db?target_session_attrs=any").forWriting().jdbcProperties())
                .containsEntry("targetServerType", "any");
    }

    @Test
    void ignoredParametersAreNamedButNothingThatMayBeASecret() {
        assertThat(warningsOf(url("a/db?pasword=hunter&password=first&second")))
                .satisfiesExactly(
                        warning -> assertThat(warning).contains("unknown parameter pasword"),
                        warning -> assertThat(warning).contains("%26"))
                .noneMatch(warning -> warning.matches(".*(hunter|first|second).*"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"postgres://me:p%40ss@db:5432/app", "jdbc:postgresql://db:5432/app?user=me&password=p%40ss"})
    void passwordIsKeptOutOfTheText(String text) {
        Database database = Database.at(DatabaseUrl.parse(text).orElseThrow());
        assertThat(database).hasToString("db:5432/app");
        assertThat(database.jdbcProperties()).containsEntry("user", "me").containsEntry("password", "p@ss");
    }

    @Test
    void urlOfNoKnownKindIsReportedWithItsLine(@TempDir Path directory) throws IOException {
        Path file = Files.writeString(
                directory.resolve("p.yaml"),
                "name: n\nrecord: {fields: {a: text}}\nsinks: [{table: t}]\ndatabase: {url: other://h/d}");
        assertThatThrownBy(() -> Pipeline.read(file, Map.of()))
                .hasMessageContainingAll("p.yaml:4: ", "must look like postgres://");
    }
}
