package dev.millrace.producer.file;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class UnfinishedFileTest extends FileFixture {
    private static final String ONCE = "file: a.csv";
    private static final String FOLLOW = "file: '*.csv', follow: true";

    @Test
    void lastLineThatGrowsIsPublishedAgainAndNamed() throws IOException {
        write("a.csv", rows(1, 1) + "7,x,100");
        start(ONCE).run();
        append("a.csv", "00\n8,y,1\n");
        start(ONCE + ", repeated: stop").run();
        assertThat(output.records()).containsExactly("1,n1,10", "7,x,100", "7,x,10000", "8,y,1");
        assertThat(warnings)
                .singleElement()
                .asString()
                .contains("a.csv:3 was cut short", "\"7,x,100\"", "\"7,x,10000\"");
    }

    @Test
    void lastLineThatOnlyGetsItsEndIsWhole() throws IOException {
        write("a.csv", rows(1, 0) + "7,x,100");
        start(ONCE).run();
        append("a.csv", "\r\n8,y,1");
        start(ONCE).run();
        assertThat(output.records()).containsExactly("7,x,100", "8,y,1");
        assertThat(warnings).isEmpty();
    }

    @Test
    void lineThatFollowingHeldBackIsReadByAFiniteRun() throws IOException {
        write("a.csv", rows(1, 1) + "7,x,100");
        followOnce();
        assertThat(output.records()).containsExactly("1,n1,10");
        start(ONCE).run();
        assertThat(output.records()).containsExactly("1,n1,10", "7,x,100");
    }

    @Test
    void followedFileThatIsMovedAwayIsReadToItsEnd() throws IOException {
        Path file = write("a.csv", rows(1, 1));
        try (FileSource source = start(FOLLOW)) {
            source.round();
            Files.move(file, Files.createDirectory(directory.resolve("done")).resolve("a.csv"));
            write("a.csv", rows(3, 3));
            source.round();
            append("done/a.csv", "2,late,20\n7,x,100");
            source.round();
            assertThat(output.records()).containsExactly("1,n1,10", "3,n3,30", "2,late,20");
            now = now.plus(FileTailer.ROTATION_GRACE);
            source.round();
        }
        followOnce();
        assertThat(output.records()).hasSize(4).endsWith("7,x,100");
        assertThat(warnings)
                .singleElement()
                .asString()
                .contains("a.csv was deleted or moved", "may have been cut short");
        assertThat(output.committed(FilePosition.PREFIX, FilePosition.class).values())
                .extracting(FilePosition::name)
                .containsExactlyInAnyOrder("a.csv", "a.csv (replaced)");
    }

    @Test
    void followedFileThatNeverShowsItsHeaderIsToldOf() throws IOException {
        write("a.csv", "id,other,columns\n1,2,3\n");
        write("empty.csv", "");
        write("header.csv", rows(1, 0));
        followOnce();
        assertThat(warnings).isEmpty();
        now = now.plusSeconds(61);
        followOnce();
        assertThat(output.records()).isEmpty();
        assertThat(warnings).singleElement().asString().contains("a.csv has stopped growing, and is not read yet");
    }

    @Test
    void fileThatWentUnfinishedBetweenRunsIsToldOfOnce() throws IOException {
        Path unfinished = write("a.csv", rows(1, 2) + "7,x,1");
        Path finished = write("b.csv", rows(3, 4));
        followOnce();
        Files.delete(unfinished);
        Files.delete(finished);
        followOnce();
        followOnce();
        assertThat(warnings).singleElement().asString().contains("a.csv was deleted", "after its first 2 records");
    }

    @Test
    void documentThatIsCutShortIsToldOfAndGoesOnWhenItIsWhole() throws IOException {
        String source = "file: a.json, items: data, repeated: stop";
        write("a.json", "{\"data\":[{\"id\":1},");
        start(source).run();
        append("a.json", "{\"id\":2}]}");
        start(source).run();
        assertThat(output.records()).containsExactly("{\"id\":1}", "{\"id\":2}");
        assertThat(warnings).singleElement().asString().contains("a.json ends in the middle of a document");
    }

    @Test
    void truncationOfAFollowedFileIsTold() throws IOException {
        write("a.csv", rows(1, 3));
        try (FileSource source = start(FOLLOW)) {
            source.round();
            write("a.csv", rows(4, 4));
            source.round();
            source.round();
        }
        assertThat(output.records()).hasSize(4).doesNotHaveDuplicates();
        assertThat(warnings).singleElement().asString().contains("a.csv was truncated or overwritten after 3 records");
    }

    private void followOnce() throws IOException {
        try (FileSource source = start(FOLLOW)) {
            source.round();
        }
    }
}
