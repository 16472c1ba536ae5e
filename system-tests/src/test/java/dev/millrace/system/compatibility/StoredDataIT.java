package dev.millrace.system.compatibility;

import static org.assertj.core.api.SoftAssertions.assertSoftly;

import dev.millrace.system.harness.Child;
import dev.millrace.system.harness.Project;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Whatever a release has stored, this build opens whole. {@link UnfinishedWork} says what that includes. */
class StoredDataIT {
    @ParameterizedTest
    @MethodSource("dev.millrace.system.compatibility.Release#pinned")
    void finishesTheWorkAsTheReleaseItselfDid(Release release, @TempDir Path directory) throws Exception {
        Map<String, List<String>> expected = release.linesIn("expected");
        try (Project project = Project.embedded(directory)) {
            Map<String, List<String>> outcome = new Resumption(release, new Command(Child.CHECKOUT, project)).finish();

            assertSoftly(softly -> expected.forEach((file, lines) ->
                    softly.assertThat(outcome.get(file)).as(file).containsExactlyElementsOf(lines)));
        }
    }
}
