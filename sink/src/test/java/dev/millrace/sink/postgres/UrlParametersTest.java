package dev.millrace.sink.postgres;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.pipeline.DatabaseUrl;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the driver is told of a URL's parameters. */
class UrlParametersTest {
    private static DatabaseUrl url(String rest) {
        return DatabaseUrl.parse("postgres://" + rest).orElseThrow();
    }

    private static List<String> warningsOf(DatabaseUrl url) {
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
        DatabaseUrl url = url("a,b/db?" + query);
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
}
