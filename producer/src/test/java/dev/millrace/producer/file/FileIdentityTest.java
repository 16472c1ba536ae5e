package dev.millrace.producer.file;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.StandardCopyOption;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;

/** Which position a file goes on from, when files are renamed, replaced and rotated. */
class FileIdentityTest extends FileFixture {
    private void rename(String from, String to) throws IOException {
        Files.move(directory.resolve(from), directory.resolve(to), StandardCopyOption.REPLACE_EXISTING);
    }

    private String ids() {
        return output.records().stream()
                .map(row -> row.substring(0, row.indexOf(',')))
                .collect(joining(" "));
    }

    @Test
    void filesThatStartAlikeAreTwoFilesAndARenamedOrRewrittenOneIsTheSame() throws IOException {
        String source = "file: '*.csv*'";
        write("1.csv", rows(1, 2));
        write("2.csv", rows(1, 1));
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(directory.resolve("3.csv.gz")))) {
            out.write(rows(3, 3).getBytes(UTF_8));
        }
        start(source).run();
        assertThat(ids()).isEqualTo("1 2 1 3");

        rename("1.csv", "9.csv");
        write("1.csv", rows(1, 1) + "4,y,0\n");
        write("draft", rows(1, 1) + "5,z,0\n");
        rename("draft", "2.csv");
        start(source).run();
        assertThat(ids()).isEqualTo("1 2 1 3 1 4 5");
    }

    @Test
    void followedFileGivesEachWholeLineOnceThroughRotationTruncationAndARestart() throws IOException {
        String source = "file: 'log*.csv', follow: true";
        try (FileSource first = start(source)) {
            write("log.csv", rows(1, 1) + "2");
            first.round();
            assertThat(ids()).isEqualTo("1");

            append("log.csv", "2,x,0\n3,x,0\n");
            rename("log.csv", "old");
            write("log.csv", rows(1, 1) + "4,x,0\n");
            first.round();
            assertThat(ids()).isEqualTo("1 22 3 1 4");

            write("log.csv", rows(5, 7) + "8,\"two\n");
            first.round();
            first.round();
            assertThat(ids()).isEqualTo("1 22 3 1 4 5 6 7");
        }
        append("log.csv", "lines\",0\n");
        rename("log.csv", "older");
        write("log-bad.csv", "b\n" + "0\n".repeat(30));
        write("log-new.csv", rows(9, 9));
        try (FileSource second = start(source)) {
            second.round();
        }
        assertThat(ids()).isEqualTo("1 22 3 1 4 5 6 7 8 9");
        assertThat(output.records()).contains("8,\"two\nlines\",0");
        assertThat(health.notReady().values()).singleElement().asString().contains("log-bad.csv has no column");
    }
}
