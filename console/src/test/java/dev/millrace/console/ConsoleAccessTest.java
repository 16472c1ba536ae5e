package dev.millrace.console;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.schemas.pipeline.ListenAddress;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConsoleAccessTest {
    @ParameterizedTest
    @CsvSource({
        "127.0.0.1, '', localhost:9090, , 200",
        "127.0.0.1, '', [::1]:9090, , 200",
        "127.0.0.1, '', rebound.example:9090, , 403",
        "0.0.0.0, '', localhost:9090, , 403",
        "0.0.0.0, s3cret, any, , 401",
        "0.0.0.0, s3cret, any, Bearer s3cre, 401",
        "0.0.0.0, s3cret, any, Basic !!, 401",
        "0.0.0.0, s3cret, any, Bearer s3cret, 200",
        "0.0.0.0, s3cret, any, Basic bWU6czNjcmV0, 200"
    })
    void consoleIsForLoopbackOrForTheToken(
            String listening, String token, String host, String authorization, int status) {
        assertThat(new ConsoleAccess(new ListenAddress(listening, 9090), token).statusFor(host, authorization))
                .isEqualTo(status);
    }
}
