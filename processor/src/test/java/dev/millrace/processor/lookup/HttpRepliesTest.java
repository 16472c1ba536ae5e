package dev.millrace.processor.lookup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.processor.flow.FlowTestDriver;
import dev.millrace.processor.lookup.ScriptedService.Reply;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What is made of a web service's replies, and what the user is told of them. */
class HttpRepliesTest extends ServiceFixture {
    private void lookUp(String settings, String reply, String... keys) {
        service.script = request -> Reply.json(reply);
        start(settings);
        Stream.of(keys).forEach(key -> publish("x", key));
        driver.finish();
    }

    private String trouble() {
        driver.runUntil(() -> !driver.health.notReady().isEmpty());
        return driver.health.notReady().get("lookup names");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '#',
            quoteCharacter = '`',
            value = {
                "# {'error':{'code':498}} # \"error\": {\"error\":{\"code\":498}}",
                "# {'data':{'name':'A'}} # only \"data\"",
                ", batch: 5 # [{'ref':'a','title':'A'}] # only \"ref\", \"title\"",
                ", batch: 5 # {'a':{'title':'A'}} # only \"title\""
            })
    void resultWithNoneOfTheFieldsIsNoFind(String settings, String reply, String shown) {
        lookUp("missing: reject" + (settings == null ? "" : settings), reply, "a");
        assertThat(driver.reasons()).containsExactly("lookup_missing");
        assertThat(driver.warnings.get(0)).contains("the lookup names", shown, "\"items\"");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '#',
            quoteCharacter = '`',
            value = {"retries: 0 # {'name':null,'age':3}", "batch: 5 # [{'ref':'a','name':null}]"})
    void resultWhoseFieldIsNullIsAFind(String settings, String reply) {
        lookUp("missing: reject, " + settings, reply, "a");
        assertThat(driver.written("name")).isEqualTo("null");
        assertThat(driver.warnings).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"{}", "[]", "null", "[{}]"})
    void emptyResultIsAMiss(String reply) {
        lookUp("missing: reject", reply, "a");
        assertThat(driver.reasons()).containsExactly("lookup_missing");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'a':{'name':'A'},'b':{'name':'B'}}",
                "{'took':3,'b':[{'name':'B'}],'c':null,'a':{'ref':1,'name':'A'}}",
                "{'0':{'ref':'b','name':'B'},'1':{'ref':'a','name':'A'}}"
            })
    void batchReplyMayBeAnObjectByKey(String reply) {
        lookUp("batch: 5", reply, "a", "b", "c");
        assertThat(driver.written("name")).isEqualTo("A B null");
        assertThat(driver.warnings).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"{'error':{'name':'Expired'}}", "{'data':[{'ref':'a','name':'A'}]}"})
    void batchReplyThatIsAComplaintOrAnEnvelopeIsWaitedOut(String reply) {
        service.script = request -> Reply.json(reply);
        start("batch: 5");
        publish("x", "a");
        assertThat(trouble()).contains("\"items\"", reply.replace('\'', '"'));
        assertThat(driver.rows).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"[{'ref':'a','name':'A'},{'ref':7,'name':'Bond'}]", "{'a':{'name':'A'},'7':{'name':'Bond'}}"})
    void keyThatComesBackRespelledIsMissingAndBothSpellingsAreShown(String reply) {
        lookUp("batch: 5", reply, "a", "absent", "007");
        assertThat(driver.written("name")).isEqualTo("A null null");
        assertThat(driver.warnings).singleElement().asString().contains("the key \"007\" and got a result for \"7\"");
    }

    @Test
    void doubleIsSentWithoutAnExponent() {
        driver = new FlowTestDriver(
                directory,
                "record: {fields: {x: double}}\nenrich: {names: {http: '%s/{x}', key: x, fields: {name: text}}}"
                        .formatted(service.url()));
        Stream.of("-0.0005", "12345678.5", "1e10", "52.0", "-0.0")
                .forEach(x -> driver.send(0, null, ("{\"x\":" + x + "}").getBytes(UTF_8)));
        driver.finish();
        assertThat(driver.column("name"))
                .containsExactlyInAnyOrder("-0.0005", "12345678.5", "10000000000", "52.0", "0.0");
    }

    @Test
    void refusalOfEveryKeyIsShownWithTheStartOfItsBody() {
        service.script = request -> new Reply(400, "API key\n not valid. " + "x".repeat(5000), Map.of());
        start("");
        publishDistinct(300);
        assertThat(trouble()).contains("HTTP 400: API key not valid.").hasSizeLessThan(300);
        service.script = ScriptedService::normally;
        driver.finish();
        assertThat(driver.rows).hasSize(300);
    }

    @Test
    void redirectIsShownWithItsLocation() {
        service.script = request ->
                new Reply(301, "", Map.of("Location", "https://me:hunter2@example.com/v2/names?session=hunter2"));
        start("");
        publishDistinct(1);
        assertThat(trouble())
                .contains("HTTP 301", "Location", "example.com/v2/names")
                .doesNotContain("hunter2");
    }

    @ParameterizedTest
    @ValueSource(ints = {200, 302, 401})
    void secretsThatAServiceEchoesAreHidden(int status) {
        service.script = request -> {
            String echo = request.rawPath() + " " + request.headers().get("X-Key") + " no access for hunter2-c";
            return new Reply(status, echo, Map.of("Location", "/login/" + echo.replace('?', '/')));
        };
        driver = new FlowTestDriver(directory, RECORD + """
                enrich:
                  names:
                    http: %s/hunter2-a/names/{ref}?code=hunter2%%2Fb
                    headers: {Authorization: Bearer hunter2-c, X-Key: hunter2-d}
                    key: ref
                    fields: {name: text}
                """.formatted(service.url()));
        publishDistinct(1);
        assertThat(trouble()).contains("/***/names/r0", "no access for ***").doesNotContain("hunter2");
    }
}
