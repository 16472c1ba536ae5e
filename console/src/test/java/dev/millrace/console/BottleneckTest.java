package dev.millrace.console;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.ledger.Ledger;
import dev.millrace.ledger.StatusReader;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BottleneckTest {
    @ParameterizedTest
    @CsvSource({
        "0, 0, 0, '', Keeping up",
        "0, 0, 300, '', Keeping up",
        "90000, 500, 0, sink, The sink is",
        "90000, 0, 4000, enrich, The lookup slow is",
        "90000, 0, 0, raw, The processor is"
    })
    void namesTheLastStageThatIsBehind(long unread, long sinkLag, long waitingKeys, String stage, String words) {
        Bottleneck bottleneck = Bottleneck.of(
                Map.of(),
                new StatusReader.Report(Ledger.EMPTY, unread, unread, sinkLag),
                List.of(new LookupUtilization("slow", Math.min(32, waitingKeys), 32, 10, waitingKeys, 1, 1)),
                0,
                6);
        assertThat(bottleneck.stage()).isEqualTo(stage);
        assertThat(bottleneck.words()).startsWith(words);
    }
}
