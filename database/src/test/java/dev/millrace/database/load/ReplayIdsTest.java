package dev.millrace.database.load;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.schemas.record.Layout;
import dev.millrace.schemas.record.Origin;
import dev.millrace.schemas.record.RawRecord;
import org.junit.jupiter.api.Test;

class ReplayIdsTest {
    private static RawRecord raw(String source, long replayOf) {
        return new RawRecord(new Origin(source, Layout.JSON), 4, "{}".getBytes(UTF_8), replayOf);
    }

    /** Replays in Kafka carry these. Each is the first 64 bits of the SHA-256 of a name, a newline and the bytes, made negative. */
    @Test
    void idsNeverChange() {
        BatchMessage message = new BatchMessage("topic", 1, 2, new byte[0]);
        assertThat(ReplayIds.ofReject(message, 3, raw("in", 0))).isEqualTo(-6469687258870529421L);
        assertThat(ReplayIds.ofRow(message, 3, raw("in", 0))).isEqualTo(-4399583647569267503L);
        assertThat(ReplayIds.ofRow(message, 3, raw("in", 9))).isEqualTo(-7451030753584184385L);
        assertThat(ReplayIds.ofRecord(raw("in", 0))).isEqualTo(-5588701000456670678L);
    }

    @Test
    void recordIsKnownByItsSourceEvenWhereTheDatabaseSpelledThatOut() {
        assertThat(ReplayIds.ofRecord(raw("größe.csv", 0)))
                .isEqualTo(ReplayIds.ofRecord(raw("gr\\u00f6\\u00dfe.csv", 7)))
                .isNotEqualTo(ReplayIds.ofRecord(raw("other.csv", 0)));
    }
}
