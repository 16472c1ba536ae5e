package dev.millrace.producer.poll;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SinceTest extends PollFixture {
    private static final String SINCE = "since: {from: n, param: s, start: 0}";

    @Test
    void greatestValueIsStoredWithItsRecordsAndSentAfterARestart() throws IOException {
        serve("s=0", page("", 9, 10, 2));
        serve("s=10", page("", 11));
        serve("s=11", page(""));
        start(SINCE);
        assertThat(output.commits)
                .singleElement()
                .satisfies(commit -> assertThat(commit.positions()).anyMatch(name -> name.startsWith("since:")));
        start(SINCE);
        round();
        round();
        assertThat(queries).containsExactly("s=11");
        assertThat(published()).containsExactly(9, 10, 2, 11);
        assertThat(warnings).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', quoteCharacter = '`', textBlock = """
            text # '2024-06-10T09:00:00+02:00' # '2024-06-10T08:00:00Z'   # 2024-06-10T08%3A00%3A00Z
            text # '2024-06-10T08:00:00Z'      # '2024-06-10T08:00:00.5Z' # 2024-06-10T08%3A00%3A00.5Z
            text # '2024-06-09'                # '2024-06-10'             # 2024-06-10
            text # '99'                        # '100'                    # 100
            text # 9007199254740992            # 9007199254740993         # 9007199254740993
            text # 1718006400.25               # 1718006400.50            # 1718006400.50
            text # 'evt_a'                     # 'evt_b'                  # evt_b
            {type: date, format: dd/MM/yyyy} # '30/05/2024' # '01/06/2024' # 01%2F06%2F2024
            """)
    void valuesAreComparedByMeaningAndSentAsTheyCame(String field, String less, String greater, String sent)
            throws IOException {
        serve("", "{'data':[{'at':%s},{'at':%s},{'at':%s}]}".formatted(less, greater, less));
        start("since: {from: at, param: s}", "at: " + field);
        round();
        assertThat(queries).containsOnly("s=" + sent);
    }

    @Test
    void recordsAtTheMarkAreNotPublishedTwiceButNewOnesThereAre() throws IOException {
        String since = "since: {from: at, param: s}";
        serve("", "{'data':[{'n':1,'at':4},{'n':2,'at':5}]}");
        serve("s=5", "{'data':[{'n':2,'at':5}]}");
        start(since);
        round();
        serve("s=5", "{'data':[{'n':3,'at':5},{'n':2,'at':5}]}");
        start(since);
        serve("s=5", "{'data':[{'n':3,'at':5},{'n':2,'at':5},{'n':4,'at':6}]}");
        round();
        assertThat(published()).containsExactly(1, 2, 3, 4);
    }

    @Test
    void markWaitsForTheLastPageSoThatARestartLosesNothing() throws IOException {
        String settings = SINCE + ", page: {param: p}";
        serve("s=0&p=1", page("", 4, 3));
        otherwise = Reply.failure(500);
        start(settings);
        serve("s=0&p=2", page("", 2, 1));
        otherwise = new Reply(200, page(""), Map.of());
        start(settings);
        round();
        assertThat(queries).containsExactly("s=4&p=1");
        assertThat(published()).containsExactly(4, 3, 2, 1);
    }

    @ParameterizedTest
    @CsvSource({"404, ''", "200, {'error':1}"})
    void outageThatLooksLikeTheEndOfTheListDoesNotMoveTheMark(int status, String body) throws IOException {
        serve("s=0&p=1", page("", 4, 3));
        otherwise = Reply.failure(429);
        start(SINCE + ", page: {param: p}");
        replies.clear();
        otherwise = new Reply(status, body, Map.of());
        round();
        assertThat(trouble()).startsWith("page 2: ");
        serve("s=0&p=2", page("", 2, 1));
        serve("s=0&p=3", page(""));
        round();
        assertThat(published()).containsExactly(4, 3, 2, 1);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', quoteCharacter = '`', textBlock = """
            '9999-12-31T00:00:00Z' # is in the future
            null                   # no usable value at "at"
            """)
    void oddValueIsPublishedAndToldOfButNotSent(String value, String warning) throws IOException {
        serve("", "{'data':[{'n':1,'at':'2024-06-10'},{'n':2,'at':" + value + "}]}");
        start("since: {from: at, param: s}");
        round();
        assertThat(queries).containsOnly("s=2024-06-10");
        assertThat(published()).containsExactly(1, 2);
        assertThat(warnings).singleElement().asString().contains(warning);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", ",", ",{", ",{'n", ",{'n':", ",{'n':1", ",{'n':'1", ",{'n':1}", ",{'n':1}]"})
    void replyThatIsCutShortDoesNotMoveTheMark(String end) throws IOException {
        serve("s=0", "{'data':[{'n':2}" + end);
        start(SINCE);
        assertThat(trouble()).isEqualTo("the reply ends in the middle of its JSON");
        serve("s=0", page("", 2, 1));
        round();
        assertThat(published()).containsExactly(2, 1);
    }

    @Test
    void serverThatIgnoresTheParameterIsToldOf() throws IOException {
        otherwise = new Reply(200, page("", 1, 2), Map.of());
        start(SINCE);
        round();
        assertThat(published()).containsExactly(1, 2);
        assertThat(warnings).singleElement().asString().contains("check since.param");
    }
}
