package dev.millrace.inference;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.schemas.MillraceException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CsvInferenceTest {
    @TempDir
    Path directory;

    private Inferred infer(String content) {
        return Inferred.from(directory.resolve("sample.csv"), content);
    }

    @ParameterizedTest
    @ValueSource(strings = {"v1,52.1,4.5\nv2,52.2,4.6\n", "v1;52,1;4,5\nv2;52,2;4,6\n"})
    void fileWithNoHeaderKeepsItsFirstRow(String content) {
        infer(content)
                .reads(
                        "{'column_1':'v1','column_2':52.1,'column_3':4.5}",
                        "{'column_1':'v2','column_2':52.2,'column_3':4.6}")
                .says("header: [column_1, column_2, column_3]", "has no header");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "v1,north\nv2,south\n",
                "ada,on\nbob,on\n",
                "ada,ada@example.org\nbob,bob@example.org\n",
                "ada,2024-06-10\nbob,2024-06-11\n",
                "ada,2000\nbob,850\n",
                "v1,,\nv2,1,2\n",
                "5\n6\n"
            })
    void firstRowThatIsLikeTheOthersIsNoHeader(String content) {
        assertThat(infer(content).rows()).hasSize(2);
    }

    @Test
    void yearsAndDatesCanBeHeadings() {
        infer("land,2019,2020\nNO,1,2\n").reads("{'land':'NO','n2019':1,'n2020':2}");
        infer("land,1/22/20\nNO,1\n").reads("{'land':'NO','n1_22_20':1}");
    }

    @Test
    void headerThatNothingProvesIsToldOf() {
        infer("name,city\nAda,Oslo\n").reads("{'name':'Ada','city':'Oslo'}").says("Guessed: line 1 is the header");
    }

    @Test
    void oneColumnKeepsItsCommas() {
        infer("name\nAda\nBob\nSmith, Cy\nDi;Ed\n")
                .reads("{'name':'Ada'}", "{'name':'Bob'}", "{'name':'Smith, Cy'}", "{'name':'Di;Ed'}")
                .says("one column");
        infer("name\nAda\nBob\nSmith,Cy\n").reads("{'name':'Ada'}", "{'name':'Bob'}", "{'name':'Smith,Cy'}");
        infer("name\nSmith, Cy\nDoe, Di\n").reads("{'name':'Smith, Cy'}", "{'name':'Doe, Di'}");
        infer("price\n1,5\n2,5\n").reads("{'price':1.5}", "{'price':2.5}");
    }

    @Test
    void wideRowIsNotTakenForTheHeader() {
        Inferred inferred = infer("a,b\n1,x\n2,y,z\n3,w\n");
        assertThat(inferred.rows()).containsExactly("{'a':1,'b':'x'}", "{'a':3,'b':'w'}");
        inferred.says("rejects 1 of them", "line 3: the row has 3 columns");
    }

    @ParameterizedTest
    @ValueSource(strings = {"Report\n\n", "Report,,,\n", "Report, final\nMade:,today,,\n"})
    void titlesAreSkippedAndToldOf(String titles) {
        infer(titles + "a,b,c,d\n1,2,3,4\n").reads("{'a':1,'b':2,'c':3,'d':4}").says("above the header", "\"Report");
    }

    @Test
    void headingsThatAreTheSameCostNoRow() {
        infer("n,name,name\n1,a,b\n2,c,d\n")
                .reads("{'n':1}", "{'n':2}")
                .says("Column 2 has the same heading as another", "Column 3 has the same", "To read every column");
        infer("name,name\na,b\n")
                .reads("{'column_1':'name','column_2':'name'}", "{'column_1':'a','column_2':'b'}")
                .says("Line 1 gives no column a name of its own");
    }

    @Test
    void headingsThatDifferOnlyInCaseAreBothRead() {
        infer("n,Name,name\n1,a,b\n").reads("{'n':1,'name':'a','name_2':'b'}");
    }

    @Test
    void columnWithNoHeadingIsToldOf() {
        infer("a,,c,\n1,2,3,\n").reads("{'a':1,'c':3}").says("Column 2 has no heading");
    }

    @Test
    void quotesThatAreOnlyCharactersAreTurnedOff() {
        infer("n\ttitle\n1\t\"Heroes\" live\n2\tLow\n")
                .reads("{'n':1,'title':'\\'Heroes\\' live'}", "{'n':2,'title':'Low'}")
                .says("\n    quote: none\n");
        infer("n\tsize\n1\t\"open\n2\t12\"\n").reads("{'n':1,'size':'\\'open'}", "{'n':2,'size':'12\\''}");
    }

    @Test
    void oneBrokenRowDoesNotTurnOffTheQuotesOfOthers() {
        Inferred inferred = infer("n,t\n1,\"a\"\n2,\"b\"\n3,\"c\" d\n");
        assertThat(inferred.rows()).containsExactly("{'n':1,'t':'a'}", "{'n':2,'t':'b'}");
        assertThat(inferred.text()).contains("quote: none").doesNotContain("\n    quote: none");
    }

    @Test
    void guessedEncodingIsWritten() {
        Inferred.from(directory.resolve("sample.csv"), "n,city\n1,Łódź\n".getBytes(Charset.forName("windows-1250")))
                .reads("{'n':1,'city':'Łódź'}")
                .says("encoding: windows-1250", "is not UTF-8");
        assertThat(infer("n,city\n1,Łódź\n").text()).doesNotContain("encoding");
    }

    @Test
    void contentWinsOverTheExtension() {
        infer("{\"a\":1,\"b\":2}\n").reads("{'a':1,'b':2}").says("format: json");
        Inferred.from(directory.resolve("sample.txt"), "[a],[b]\n1,2\n").reads("{'a':1,'b':2}");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "\n\n", "a,b\n"})
    void sampleWithNoRowsIsAnError(String content) {
        assertThatThrownBy(() -> infer(content))
                .isInstanceOf(MillraceException.class)
                .hasMessageContaining("has no records");
    }
}
