package dev.millrace.system.compatibility;

import static org.assertj.core.api.SoftAssertions.assertSoftly;

import dev.millrace.system.harness.Child;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Whatever a release offered, this build offers too. It may offer more. */
class PublicInterfaceIT {
    @ParameterizedTest
    @MethodSource("dev.millrace.system.compatibility.Release#pinned")
    void nothingThatTheReleaseOfferedHasGone(Release release, @TempDir Path directory) throws Exception {
        Map<String, List<String>> released = release.linesIn("offered");
        Map<String, SortedSet<String>> offered =
                Inventory.of(Child.CHECKOUT, release, directory).lists();

        assertSoftly(softly -> released.forEach((file, lines) -> {
            SortedSet<String> kept = offered.getOrDefault(file, Collections.emptySortedSet());
            softly.assertThat(lines.stream().filter(line -> !kept.contains(line)))
                    .as("what has gone from %s of %s", file, release)
                    .isEmpty();
        }));
    }
}
