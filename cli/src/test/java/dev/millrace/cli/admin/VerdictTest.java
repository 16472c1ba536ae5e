package dev.millrace.cli.admin;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.cli.ledger.Auditor;
import dev.millrace.cli.ledger.Ledger;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VerdictTest {
    @ParameterizedTest
    @CsvSource({
        "0, 0, 0, '', Keeping up",
        "0, 0, 300, '', Keeping up",
        "90000, 500, 0, sink, The sink is",
        "90000, 0, 4000, enrich, The lookup slow is",
        "90000, 0, 0, raw, The processor is"
    })
    void namesTheLastStageThatIsBehind(long unread, long sinkLag, long waitingKeys, String stage, String words) {
        Verdict verdict = Verdict.of(
                Map.of(),
                new Auditor.Report(Ledger.EMPTY, unread, unread, sinkLag),
                List.of(new LookupLoad("slow", Math.min(32, waitingKeys), 32, 10, waitingKeys, 1, 1)),
                0,
                6);
        assertThat(verdict.stage()).isEqualTo(stage);
        assertThat(verdict.words()).startsWith(words);
    }
}
