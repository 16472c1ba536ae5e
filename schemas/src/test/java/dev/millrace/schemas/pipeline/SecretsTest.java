package dev.millrace.schemas.pipeline;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SecretsTest {
    private static final String PIPELINE = """
            name: p
            record: {fields: {id: text}}
            sinks: [{table: t}]
            enrich:
              x:
                http: https://${HOST}/drivers/${WORD}/{id}?code=a%2Fb%2Bc
                headers: {Authorization: Basic dXNlcjpodW50ZXIy, Cookie: "lang=en; sid=0123456789abcdefghij"}
                body: '{"pass": "open sesame", "id": {id}}'
                key: id
                fields: {name: text}
            """;

    @ParameterizedTest
    @CsvSource(
            delimiter = '#',
            value = {
                "hr.example.com/drivers/sesame/7 # hr.example.com/drivers/***/7",
                "a%2Fb%2Bc, a/b+c or a\\/b+c # ***, *** or ***",
                "wrong password hunter2 # wrong password ***",
                "no session 0123456789abcde... # no session ***...",
                "got open sesame # got ***",
                "{\"access_token\": \"fresh\", \"key\": \"k7\"} # {\"access_token\": \"***\", \"key\": \"k7\"}",
                "the token has expired # the token has expired"
            })
    void onlySecretsAreHidden(String text, String shown, @TempDir Path directory) throws IOException {
        Pipeline pipeline = Pipeline.read(
                Files.writeString(directory.resolve("p.yaml"), PIPELINE),
                Map.of("HOST", "hr.example.com", "WORD", "sesame"));
        LookupSpec.Http http = (LookupSpec.Http) pipeline.lookups().get(0).service();
        assertThat(http.secrets().hide(text)).isEqualTo(shown);
    }
}
