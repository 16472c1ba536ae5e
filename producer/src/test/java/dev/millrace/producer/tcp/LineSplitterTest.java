package dev.millrace.producer.tcp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LineSplitterTest {
    private final List<String> lines = new ArrayList<>();
    private final LineSplitter splitter = new LineSplitter(
            4, (line, length, number) -> lines.add(number + ":" + new String(line, UTF_8) + ":" + length));

    private void accept(String text) {
        splitter.accept(text.getBytes(UTF_8));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 5, 100})
    void linesAreTheSameHoweverTheirBytesArrive(int bytesPerRead) {
        String text = "a\nb\r\nc\rd\n\r\n \nfour\nlonger\r\ne\n";
        for (int at = 0; at < text.length(); at += bytesPerRead) {
            accept(text.substring(at, Math.min(text.length(), at + bytesPerRead)));
            accept("");
        }
        assertThat(lines).containsExactly("1:a:1", "2:b:1", "3:c:1", "4:d:1", "7:four:4", "8:long:6", "9:e:1");
    }

    @Test
    void lineWithNoEndIsHeldUntilItIsAskedFor() {
        accept("a\nb");
        assertThat(lines).containsExactly("1:a:1");
        splitter.endLine();
        assertThat(lines).containsExactly("1:a:1", "2:b:1");
    }

    @Test
    void longLineIsBlankOnlyIfAllOfItIs() {
        accept("      \n      x");
        accept(" \n      \n");
        assertThat(lines).containsExactly("2:    :8");
    }
}
