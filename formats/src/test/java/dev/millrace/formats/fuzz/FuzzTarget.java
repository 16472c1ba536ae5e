package dev.millrace.formats.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.field.FieldType;
import java.io.IOException;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Something that must hold for any bytes. Every build tries the same mutations of the seeds, and the profile
 * {@code fuzz} has Jazzer search from them. An input that has shown a fault becomes a seed.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class FuzzTarget {
    private static final int MUTATIONS = Integer.getInteger("seeds", 1000);

    abstract List<String> seeds();

    abstract void check(byte[] input) throws IOException;

    /** Fields as in {@code "id:TEXT n:LONG"}. */
    static List<Field> fields(String text) {
        return Stream.of(text.split(" "))
                .map(field -> field.split(":", 2))
                .map(field -> Field.of(field[0], FieldType.valueOf(field[1])))
                .toList();
    }

    Stream<byte[]> seedBytes() {
        return seeds().stream().map(seed -> seed.getBytes(UTF_8));
    }

    @MethodSource("seedBytes")
    @FuzzTest
    void holdsForWhatJazzerFinds(byte[] input) throws IOException {
        check(input);
    }

    @Test
    void holdsForTheSeedsAndTheirMutations() {
        List<String> seeds =
                seedBytes().map(seed -> new String(seed, ISO_8859_1)).toList();
        Random random = new Random(1);
        Stream.concat(
                        seeds.stream(),
                        Stream.generate(() -> mutation(seeds, random)).limit(MUTATIONS))
                .map(input -> input.getBytes(ISO_8859_1))
                .forEach(input -> {
                    try {
                        check(input);
                    } catch (IOException | RuntimeException | AssertionError e) {
                        throw new AssertionError(
                                "for the bytes " + HexFormat.of().formatHex(input), e);
                    }
                });
    }

    /** A seed in which a few short stretches are replaced, each by any byte or by a piece of a seed. */
    private static String mutation(List<String> seeds, Random random) {
        StringBuilder input = new StringBuilder(seeds.get(random.nextInt(seeds.size())));
        for (int changes = 1 + random.nextInt(3); changes > 0; changes--) {
            String other = seeds.get(random.nextInt(seeds.size()));
            int from = random.nextInt(other.length());
            String piece = random.nextInt(8) == 0
                    ? Character.toString(random.nextInt(256))
                    : other.substring(from, Math.min(other.length(), from + random.nextInt(5)));
            int at = random.nextInt(input.length() + 1);
            input.replace(at, at + random.nextInt(3), piece);
        }
        return input.toString();
    }
}
