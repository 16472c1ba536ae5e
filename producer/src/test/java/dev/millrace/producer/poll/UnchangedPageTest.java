package dev.millrace.producer.poll;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.schemas.Warnings;
import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.api.Test;

class UnchangedPageTest extends PollFixture {
    private static final String[] FIRST_RELEASE = {"url", "digest", "records", "finished", "etag", "last"};

    @Test
    void sameRecordsInAnotherEnvelopeAreNotPublishedAgain() throws IOException {
        serve("", page("'generated_at':1", 1, 2));
        start("");
        serve("", page("'generated_at':2", 1, 2));
        round();
        serve("", page("'generated_at':3", 1, 2));
        start("");
        assertThat(output.commits).hasSize(1);
        serve("", page("'generated_at':4", 1, 2, 3));
        round();
        assertThat(published()).containsExactly(1, 2, 1, 2, 3);
    }

    @Test
    void pageThatWasPublishedInPartGoesOnInAnotherEnvelope() throws IOException {
        serve("", page("'generated_at':1", 1, 2, 3));
        start("");
        output.commits.clear();
        output.positions.values().forEach(page -> page.put("records", 2).put("finished", false));
        serve("", page("'generated_at':2", 1, 2, 3));
        start("");
        assertThat(published()).containsExactly(3);
    }

    @Test
    void positionWithoutAContentDigestIsKnownByItsBody() throws IOException {
        serve("", page("'generated_at':1", 1));
        start("");
        output.keepOnly(FIRST_RELEASE);
        start("");
        serve("", page("'generated_at':2", 1));
        round();
        assertThat(published()).containsExactly(1);
    }

    @Test
    void positionWithoutAContentDigestIsKnownByItsEtag() throws IOException {
        replies.put("", new Reply(200, page("'generated_at':1", 1), Map.of("ETag", "W/\"1\"")));
        start("");
        output.keepOnly(FIRST_RELEASE);
        replies.put("", new Reply(200, page("'generated_at':2", 1), Map.of("ETag", "W/\"1\"")));
        start("");
        assertThat(published()).containsExactly(1);
    }

    @Test
    void unmodifiedLastPageMayGetANextOne() throws IOException {
        replies.put("", new Reply(200, page("", 1), Map.of("ETag", "\"1\"")));
        start("");
        replies.put("", new Reply(200, page("", 1), Map.of("ETag", "\"1\"", "Link", "<?p=2>; rel=\"next\"")));
        serve("p=2", page("", 2));
        round();
        assertThat(published()).containsExactly(1, 2);
    }

    @Test
    void unmodifiedPageIsReadAgainWhenPagingIsSet() throws IOException {
        replies.put("", new Reply(200, page("'more':'b'", 1), Map.of("ETag", "\"1\"")));
        serve("c=b", page("", 2));
        start("");
        start("cursor: {from: more, param: c}");
        assertThat(published()).containsExactly(1, 2);
    }

    @Test
    void onlyATableWithNoUpsertIsWarnedOf() throws IOException {
        PollSource.warnOfRepeats(
                pipeline("", "n: long", "{table: log}, {table: latest, upsert: [n]}"), new Warnings(warnings::add));
        assertThat(warnings).singleElement().asString().contains("published whole", "the table log has no \"upsert\"");
    }
}
