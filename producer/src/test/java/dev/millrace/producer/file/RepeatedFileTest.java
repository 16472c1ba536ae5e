package dev.millrace.producer.file;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Named.named;

import dev.millrace.schemas.MillraceException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.util.Comparator;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class RepeatedFileTest extends FileFixture {
    private static final String READ = "file: '*.csv*'";
    private static final String STOP = READ + ", repeated: stop";
    private static final String ORIGINAL = rows(1, 200);

    static Stream<Named<String>> edits() {
        return Stream.of(
                named("first row changed", ORIGINAL.replace("\n1,n1,", "\n1,one,")),
                named("middle row changed", ORIGINAL.replace(",n77,", ",m77,")),
                named("last row changed", ORIGINAL.replace(",n200,", ",m200,")),
                named("row added at the top", rows(0, 200)),
                named("first half removed", rows(101, 300)),
                named("all but the start removed", rows(1, 5)),
                named(
                        "sorted",
                        ORIGINAL.lines().sorted(Comparator.reverseOrder()).collect(joining("\n"))),
                named("column added", ORIGINAL.replace("\n", ",x\n")),
                named("other delimiter", ORIGINAL.replace(',', ';')));
    }

    private void gzip(String name, String text) throws IOException {
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(directory.resolve(name)))) {
            out.write(text.getBytes(UTF_8));
        }
    }

    private void readOriginal() throws IOException {
        write("a.csv", ORIGINAL);
        start(STOP).run();
    }

    private void assertStopsBeforePublishing(String message) {
        int before = output.records().size();
        assertThatThrownBy(() -> start(STOP).run())
                .isInstanceOf(MillraceException.class)
                .hasMessageContainingAll(message, "repeated: stop");
        assertThat(output.records()).hasSize(before);
    }

    @Test
    void gzippedFileIsStoppedOrElseReadWithOneWarning() throws IOException {
        readOriginal();
        gzip("a.csv.gz", ORIGINAL);
        Files.delete(directory.resolve("a.csv"));
        assertStopsBeforePublishing("a.csv.gz has records that were published from a.csv");
        start(READ).run();
        start(READ).run();
        assertThat(output.records()).hasSize(400);
        assertThat(warnings).singleElement().asString().contains("a.csv.gz", "from a.csv", "rows will repeat");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 5, 1000})
    void copyIsKnownInTheRunThatReadsItsOriginal(int count) throws IOException {
        write("a.csv", rows(1, count));
        write("b.csv", rows(1, count));
        assertThatThrownBy(() -> start(STOP).run())
                .hasMessageContaining("b.csv has records that were published from a.csv");
        assertThat(output.records()).hasSize(count);
    }

    @ParameterizedTest
    @MethodSource("edits")
    void editedFileIsStoppedOrElseReadWithOneWarning(String edited) throws IOException {
        readOriginal();
        write("a.csv", edited);
        assertStopsBeforePublishing("a.csv has been edited since its 200 records were published");
        assertStopsBeforePublishing("a.csv has been edited");
        start(READ).run();
        assertThat(output.records()).hasSize(200 + (int) edited.lines().count() - 1);
        assertThat(warnings).singleElement().asString().contains("a.csv has been edited", "rows will repeat");
    }

    @ParameterizedTest
    @MethodSource("edits")
    void editedCopyIsStopped(String edited) throws IOException {
        readOriginal();
        write("b.csv", edited);
        assertStopsBeforePublishing("b.csv has records that were published from a.csv");
    }

    @Test
    void grownRenamedAndOtherFilesAreNoRepeats() throws IOException {
        readOriginal();
        write("a.csv", rows(1, 210));
        start(STOP).run();
        Files.move(directory.resolve("a.csv"), directory.resolve("old.csv"));
        write("a.csv", rows(211, 220));
        write("b.csv", rows(1, 2) + "900,x,1\n901,y,2\n");
        write("empty.csv", rows(1, 0));
        write("empty2.csv", rows(1, 0));
        start(STOP).run();
        assertThat(output.records()).hasSize(224);
        assertThat(warnings).isEmpty();
    }

    @Test
    void fileThatIsOverwrittenWithOtherRecordsIsReadAndSaysSo() throws IOException {
        readOriginal();
        write("a.csv", rows(201, 210));
        start(STOP).run();
        assertThat(output.records()).hasSize(210);
        assertThat(warnings).singleElement().asString().contains("a.csv no longer starts with the 200 records");
    }

    @Test
    void positionWithoutASampleIsContinuedAndItsCopiesAreKnown() throws IOException {
        readOriginal();
        output.keepOnly("name", "inode", "records", "checksum", "lastLength", "lastChecksum", "finishedAt");
        gzip("b.csv.gz", ORIGINAL);
        assertStopsBeforePublishing("b.csv.gz has records that were published from a.csv");
        Files.delete(directory.resolve("b.csv.gz"));
        write("a.csv", ORIGINAL.replace(",n77,", ",m77,"));
        assertStopsBeforePublishing("a.csv has been edited");
        write("a.csv", rows(1, 201));
        start(STOP).run();
        assertThat(output.records()).hasSize(201).doesNotHaveDuplicates();
    }

    @Test
    void followedCopyIsHeldBackAndHoldsUpNoOther() throws IOException {
        write("a.csv", ORIGINAL);
        try (FileSource source = start(STOP + ", follow: true")) {
            source.round();
            write("b.csv", ORIGINAL);
            write("c.csv", rows(201, 210));
            source.round();
            assertThat(output.records()).hasSize(210).doesNotHaveDuplicates();
            assertThat(health.notReady().values()).singleElement().asString().contains("b.csv", "repeated: stop");
            Files.delete(directory.resolve("b.csv"));
            source.round();
            assertThat(health.notReady()).isEmpty();
        }
    }
}
