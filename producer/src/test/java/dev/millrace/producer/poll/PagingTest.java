package dev.millrace.producer.poll;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.schemas.pipeline.PipelineException;
import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PagingTest extends PollFixture {
    private static final String CURSOR = "cursor: {from: meta.next, param: after}";
    private static final String PAGE = "page: {param: p}";

    private void serveLinkedPages() {
        for (int n = 1; n <= 8; n++) {
            serve(n == 1 ? "" : "p=" + n, page(n < 8 ? "'next':'?p=" + (n + 1) + "'" : "'next':null", n));
        }
    }

    @ParameterizedTest
    @CsvSource({"429, ''", "403, 0.001", "503, 0.001"})
    void throttledPageIsRetriedForAsLongAsItTakes(int status, String retryAfter) throws IOException {
        serveLinkedPages();
        Reply sixth = replies.put("p=6", new Reply(status, "", Map.of("Retry-After", retryAfter)));
        start("next: next");
        assertThat(trouble()).isEqualTo("page 6: the server answered HTTP " + status);
        for (int i = 0; i < 2 * PolledUrl.ROUNDS_AT_A_PAGE; i++) {
            roundThatAsks();
            assertThat(queries).containsOnly("p=6");
        }
        replies.put("p=6", sixth);
        roundThatAsks();
        assertThat(queries).containsExactly("p=6", "p=7", "p=8");
        assertThat(published()).containsExactly(1, 2, 3, 4, 5, 6, 7, 8);
        assertThat(trouble()).isEmpty();
    }

    /** A URL is left out of the rounds for as long as its server has asked. */
    private void roundThatAsks() {
        do {
            round();
        } while (queries.isEmpty());
    }

    @Test
    void pageIsKeptWhileTheWholeServerFails() throws IOException {
        serveLinkedPages();
        replies.put("p=6", Reply.failure(403));
        start("next: next");
        replies.put("", new Reply(200, "{'error':'quota'}", Map.of()));
        for (int i = 0; i < 2 * PolledUrl.ROUNDS_AT_A_PAGE; i++) {
            round();
        }
        serveLinkedPages();
        round();
        assertThat(queries).containsExactly("p=6", "p=7", "p=8");
    }

    @ParameterizedTest
    @CsvSource({"410, 1", "500, " + PolledUrl.ROUNDS_AT_A_PAGE})
    void passStartsAgainWhenItsCursorHasExpired(int status, int rounds) throws IOException {
        serve("", page("'meta':{'next':'old'}", 1));
        replies.put("after=old", Reply.failure(status));
        start(CURSOR);
        serve("", page("'meta':{'next':'new'}", 1));
        serve("after=new", page("", 2));
        for (int i = 0; i < rounds; i++) {
            assertThat(published()).containsExactly(1);
            round();
        }
        assertThat(published()).containsExactly(1, 2);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', quoteCharacter = '`', textBlock = """
            2                             # is a number, not a link; replace next with page: {param: NAME}, or with cursor: {from: next,
            true                          # is true, not a link; replace next with page:
            {'rel':'next','href':'?p=2'}  # set next to a deeper path, such as "next.href"
            [{'url':'?p=2'}]              # such as "next.0.url"
            'c2Vjb25k'                    # HTTP 404; if "next" is not a link, replace next with page: {param: NAME}, or with cursor:
            'a:b'                         # or with cursor: {from: next,
            """)
    void nextThatIsNoLinkNamesTheSettingToUse(String next, String advice) throws IOException {
        serve("", page("'next':" + next, 1));
        start("next: next");
        round();
        assertThat(trouble()).contains(advice);
        assertThat(published()).containsExactly(1);
    }

    @Test
    void linkIsFoundUnderANameWithADotAndBehindABareNan() throws IOException {
        serve("", page("'mean':NaN,'@odata.nextLink':'?p=2'", 1));
        serve("p=2", page("", 2));
        start("next: '@odata.nextLink'");
        assertThat(published()).containsExactly(1, 2);
    }

    @Test
    void cursorTakenForALinkIsKnownByGettingTheFirstPageAgain() throws IOException {
        otherwise = new Reply(200, page("'next':'c2Vjb25k'", 1), Map.of());
        start("next: next");
        assertThat(trouble()).contains("the same records as page 1", "cursor: {from: next");
        assertThat(published()).containsExactly(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"'next':2", "'has_more':true", "'meta':{'next_cursor':'b'}", "'nextPageToken':'b'"})
    void pagesThatNoSettingLeadsToAreToldOf(String members) throws IOException {
        serve("", page(members, 1));
        start("");
        round();
        assertThat(warnings).singleElement().asString().contains("only its first page is read", "next, cursor or page");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "'meta':null", "'meta':{'next':null}", "'meta':{'next':''}", "'meta':{'next':false}"})
    void cursorIsSentUntilItIsAbsentOrEmpty(String end) throws IOException {
        serve("", page("'meta':{'next':'a+b&c=/'}", 1));
        serve("after=a%2Bb%26c%3D%2F", page("'meta':{'next':12345678901234567890}"));
        serve("after=12345678901234567890", page(end, 2));
        start(CURSOR);
        assertThat(queries).hasSize(3);
        assertThat(published()).containsExactly(1, 2);
        assertThat(trouble()).isEmpty();
        assertThat(warnings).isEmpty();
    }

    @Test
    void pagesCountUpUntilOneHasNoItems() throws IOException {
        serve("p=0", page("", 1, 2));
        serve("p=1", page("", 3));
        serve("p=2", page(""));
        start("page: {param: p, start: 0}");
        assertThat(queries).containsExactly("p=0", "p=1", "p=2");
        serve("p=2", page("", 4));
        serve("p=3", "");
        round();
        assertThat(published()).containsExactly(1, 2, 3, 4);
        assertThat(trouble()).isEmpty();
        assertThat(warnings).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"404, ''", "200, {}"})
    void pageThatIsNotThereEndsTheListAndSaysSo(int status, String body) throws IOException {
        serve("p=1", page("", 1));
        otherwise = new Reply(status, body, Map.of());
        start(PAGE);
        round();
        assertThat(queries).startsWith("p=1");
        assertThat(trouble()).isEmpty();
        assertThat(warnings).singleElement().asString().contains("page 2", "taken to end before it");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '#',
            value = {PAGE + "# page.param", CURSOR + "# cursor.param"})
    void serverThatIgnoresTheParameterGivesItsRecordsOnce(String settings, String suspect) throws IOException {
        otherwise = new Reply(200, page("'meta':{'next':'b'}", 1, 2), Map.of());
        start(settings);
        round();
        assertThat(published()).containsExactly(1, 2);
        assertThat(warnings).singleElement().asString().contains("ignoring " + suspect);
    }

    @Test
    void everyDocumentOfAReplyIsRead() throws IOException {
        serve("", page("", 1, 2) + "\n" + page("", 3));
        start("");
        assertThat(published()).containsExactly(1, 2, 3);
    }

    @Test
    void framersWarningIsGivenOnceForAllPages() throws IOException {
        serve("p=1", "{'data':[{'n':1}");
        serve("p=2", "{'data':[{'n':2}");
        serve("p=3", page(""));
        start(PAGE);
        assertThat(published()).containsExactly(1, 2);
        assertThat(warnings).singleElement().asString().contains("ends in the middle of a document");
    }

    @Test
    void listBeyondMaxPagesIsTroubleAndItsStartIsStillPolled() throws IOException {
        serveLinkedPages();
        start("next: next, max_pages: 2");
        round();
        assertThat(queries).containsExactly("", "p=2");
        assertThat(trouble()).contains("more than 2 pages (max_pages)");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', textBlock = """
            next: a, page: {param: p}                     # cannot be set together with page
            page: {param: p}, cursor: {from: a, param: c} # cannot be set together with cursor
            page: {param: p}, since: {from: a, param: p}  # is also the parameter that turns the pages
            cursor: {from: a}                             # param
            """)
    void settingsThatCannotWorkAreRefused(String settings, String complaint) {
        assertThatThrownBy(() -> start(settings))
                .isInstanceOf(PipelineException.class)
                .hasMessageContainingAll("p.yaml:2: ", complaint);
    }
}
