package dev.millrace.schemas.topic;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WireWriterTest {
    @ParameterizedTest
    @ValueSource(strings = {"", "v1", "\u007f", "Köln", "\u0141", "a😀", "text that is too long to take the short way"})
    void textReadsBackWithWhatIsAroundIt(String text) {
        WireWriter out = new WireWriter(1);
        out.writeLong(1);
        out.writeString(text);
        out.writeLong(2);
        WireReader in = new WireReader(out.toBytes());
        assertThat(in.readLong()).isEqualTo(1);
        assertThat(in.readString()).isEqualTo(text);
        assertThat(in.readLong()).isEqualTo(2);
    }
}
