package dev.millrace.inference;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.schemas.MillraceException;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JsonInferenceTest {
    @TempDir
    Path directory;

    private Inferred infer(String... lines) {
        return Inferred.from(
                directory.resolve("sample.json"), String.join("\n", lines).replace('\'', '"'));
    }

    private static String members(int count) {
        return IntStream.range(0, count).mapToObj(i -> "'m" + i + "':1").collect(joining(",", "{", "}"));
    }

    @Test
    void objectThatIsSometimesNullGivesOnlyItsMembers() {
        infer("{'id':1,'addr':null}", "{'id':2,'addr':{'city':'Oslo'}}", "{'id':3,'addr':{}}")
                .reads("{'id':'1','addr_city':null}", "{'id':'2','addr_city':'Oslo'}", "{'id':'3','addr_city':null}")
                .says("all of the sample's records: 3.", "reads all of them");
    }

    @Test
    void memberThatIsNotAlwaysAnObjectIsJson() {
        infer("{'a':'x','b':{'c':1},'e':{}}", "{'a':{'k':1},'b':[2]}")
                .reads("{'a':'x','b':{'c':1},'e':{}}", "{'a':{'k':1},'b':[2],'e':null}")
                .says("a: json    # Only some records");
    }

    @Test
    void namesWithDotsAreQuotedSteps() {
        infer("{'labels':{'app.io/name':'web','':'x'},'a.b':1,'a':{'b':2}}")
                .reads("{'labels_app_io_name':'web','labels':'x','a_b':1,'a_b_2':2}")
                .says("from: 'labels.\"app.io/name\"'");
    }

    @Test
    void namesThatMeanSomethingInYamlStayText() {
        infer("{'${HOME}':1,'a: b\\n#':2,'it\\u0027s \\'x\\'':3,'\\u0085\\\\':4,'null':5,'xmin':6}")
                .reads("{'home':1,'a_b':2,'it_s_x':3,'n':4,'null':5,'xmin_value':6}");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'order_id':7,'items':[{'n':1},{'n':2}]}",
                "{'device':'d1','data':[{'n':1},{'n':2}]}",
                "{\n  'type': 'click',\n  'at': 5,\n  'tags': [\n    {'n': 1},\n    {'n': 2}\n  ]\n}"
            })
    void eventWithAnArrayInsideIsTheRecord(String event) {
        Inferred inferred = infer(event);
        assertThat(inferred.rows()).singleElement().asString().endsWith(":[{'n':1},{'n':2}]}");
        inferred.says("each document is one record", "set items: ");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'vehicles':[{'n':1},{'n':2}]}",
                "{'status':'ok','totalCount':2,'links':[{'a':1},{'a':2},{'a':3}],'vehicles':[{'n':1},{'n':2}]}",
                "{'type':'FeatureCollection','features':[{'n':1},{'n':2}]}",
                "{'took':3,'hits':{'total':{'value':2},'hits':[{'n':1},{'n':2}]}}",
                "{'a.b':[{'n':1},{'n':2}]}",
                "{'page':1,'data':[{'n':1}]}\n{'page':2,'data':[{'n':2}]}"
            })
    void replyOnlyWrapsItsRecords(String reply) {
        infer(reply).reads("{'n':1}", "{'n':2}").says("the records are in this array");
    }

    @Test
    void whatStandsBesideTheRecordsIsNamed() {
        String stations = IntStream.range(0, 60).mapToObj(i -> "{'n':1}").collect(joining(","));
        Inferred inferred = infer("{'city':'Oslo','meta':{'a':1},'stations':[" + stations + "]}");
        assertThat(inferred.rows()).hasSize(60);
        inferred.says("items: stations", "Left out: \"city\", \"meta\".");
    }

    @Test
    void wrapperIsFoundInUtf16() {
        Inferred.from(directory.resolve("sample.json"), "{\"data\":[{\"n\":1}]}".getBytes(UTF_16))
                .reads("{'n':1}");
    }

    @Test
    void bareNumbersKeepTheirValue() {
        infer("{'a':1012.3,'b':9007199254740993,'c':1.200}", "{'a':1234e2,'b':0.5,'c':2}", "{'a':NaN}")
                .reads(
                        "{'a':1012.3,'b':9007199254740993,'c':1.2}",
                        "{'a':123400.0,'b':0.5,'c':2.0}",
                        "{'a':null,'b':null,'c':null}");
    }

    @Test
    void longSampleIsToldOfAndItsLateValuesStillFit() {
        Inferred inferred = infer("{'a':1}\n".repeat(Sample.MAX_RECORDS) + "{'a':2,'late':1}\n{'a':2.5}");
        assertThat(inferred.rejected()).isEmpty();
        inferred.says("only the first 100,000 of the sample's 100,002 records", "may be left out", "a: double");
    }

    @Test
    void similarNamesKeepTheirOwnValues() {
        infer("{'size':1}", "{'Size':'big'}").reads("{'size':1,'size_2':null}", "{'size':null,'size_2':'big'}");
        infer("{'a.b':1}", "{'a':{'b':2}}").reads("{'a_b':1,'a_b_2':null}", "{'a_b':null,'a_b_2':2}");
    }

    @Test
    void fieldIsLoosenedWhereTheParserRefusesWhatTheSurveyAllowed() {
        Inferred inferred = infer(members(FieldCollector.MAX_FIELDS), "{'M0':'big'}");
        assertThat(inferred.rejected()).isEmpty();
        inferred.says("m0: text    # Line 2 does not fit long.");
    }

    @Test
    void recordsThatNoTypeWouldSaveAreListed() {
        Inferred inferred = infer("{'a':1}", "{'a':", "{'a':3}");
        assertThat(inferred.rows()).containsExactly("{'a':1}", "{'a':3}");
        inferred.says("rejects 1 of them", "#   line 2: not valid JSON");
    }

    @Test
    void largeRecordRaisesTheLimit() {
        Inferred inferred = infer("{'a':'" + "x".repeat(1_500_000) + "'}");
        assertThat(inferred.rejected()).isEmpty();
        inferred.says("max_size: 4MB");
    }

    @Test
    void mapIsKeptWholeAndMembersBeyondTheLimitAreToldOf() {
        infer("{'by_id':" + members(201) + "}").says("by_id: json");
        infer(members(1001)).says("m999: long", "from \"m1000\" on are left out");
    }

    @Test
    void sampleWithNoObjectsIsAnError() {
        assertThatThrownBy(() -> infer("[1, 2]"))
                .isInstanceOf(MillraceException.class)
                .hasMessageContaining("none is a valid JSON object");
    }
}
