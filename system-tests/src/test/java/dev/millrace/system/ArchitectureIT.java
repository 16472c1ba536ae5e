package dev.millrace.system;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The borders and the layout of docs/architecture.md. */
class ArchitectureIT {
    private static final Path CHECKOUT = Path.of(System.getProperty("millrace.checkout"));
    private static final JavaClasses PRODUCT = new ClassFileImporter()
            .withImportOption(location -> !location.contains("test-classes"))
            .importPackages("dev.millrace");

    /** Each of these is some database's own, and no part of standard SQL. */
    private static final Pattern POSTGRES_SQL = Pattern.compile(
            "(?i)\\bpg_\\w+|\\bon conflict\\b|\\bset local\\b|\\bjsonb\\b|\\btimestamptz\\b|\\bfrom stdin\\b|\\bunnest\\(");

    private static String[] packages(String names) {
        return Stream.of(names.split(" "))
                .map(name -> "dev.millrace." + name + "..")
                .toArray(String[]::new);
    }

    @ParameterizedTest
    @CsvSource({
        "api, api",
        "schemas, schemas",
        "formats, schemas",
        "runtime, schemas",
        "database, schemas runtime",
        "producer, schemas formats runtime",
        "processor, api schemas formats runtime database",
        "sink, schemas runtime database",
        "ledger, schemas runtime database",
        "console, schemas runtime database ledger",
        "inference, schemas formats producer.source",
        "simulator, schemas formats runtime",
        "embedded, schemas runtime"
    })
    void moduleUsesOnly(String module, String allowed) {
        noClasses()
                .that()
                .resideInAnyPackage(packages(module))
                .should()
                .dependOnClassesThat(resideInAPackage("dev.millrace..")
                        .and(not(resideInAnyPackage(packages(module + " " + allowed)))))
                .check(PRODUCT);
    }

    @Test
    void onlyItsOwnPackageKnowsADatabase() {
        noClasses()
                .that()
                .resideOutsideOfPackage("dev.millrace.database.postgres..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("org.postgresql..", "dev.millrace.database.postgres..")
                .check(PRODUCT);
        noClasses()
                .that()
                .resideInAnyPackage(packages("schemas formats runtime producer sink ledger console database.load"))
                .should()
                .dependOnClassesThat()
                .resideInAPackage("java.sql..")
                .check(PRODUCT);
    }

    @Test
    void onlyItsOwnPackageAndTheEmbeddedServerHoldPostgresSql() throws IOException {
        for (Path file : mainSources()) {
            if (!file.getParent().endsWith("postgres") && !file.getParent().endsWith("embedded")) {
                assertThat(POSTGRES_SQL
                                .matcher(Files.readString(file))
                                .results()
                                .map(found -> found.group()))
                        .as("%s", file)
                        .isEmpty();
            }
        }
    }

    @Test
    void formatsKnowNothingOfEachOtherAndOneClassRegistersThem() {
        slices().matching("dev.millrace.formats.(*)..")
                .should()
                .notDependOnEachOther()
                .check(PRODUCT);
        noClasses()
                .that()
                .resideInAPackage("dev.millrace.formats")
                .and()
                .doNotHaveSimpleName("Format")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("dev.millrace.formats.*..")
                .check(PRODUCT);
    }

    /** The command matches a sample against the file sources' patterns. */
    @ParameterizedTest
    @ValueSource(strings = {"file", "http", "tcp", "poll", "topic"})
    void nothingElseKnowsASource(String source) {
        noClasses()
                .that()
                .resideOutsideOfPackages(packages("producer." + source))
                .and()
                .doNotHaveSimpleName("SampleFile")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(packages("producer." + source))
                .check(PRODUCT);
    }

    @Test
    void processorsLogicKnowsNothingOfKafkaAndHasNoCycles() {
        noClasses()
                .that()
                .resideInAnyPackage(packages("processor schemas formats database"))
                .and()
                .resideOutsideOfPackage("dev.millrace.processor.streams")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("org.apache.kafka..")
                .check(PRODUCT);
        slices().matching("dev.millrace.processor.(*)..")
                .should()
                .beFreeOfCycles()
                .check(PRODUCT);
    }

    @Test
    void onlyTheCommitHookUsesStreamsInternals() {
        noClasses()
                .that()
                .doNotHaveSimpleName("CommitHook")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("org.apache.kafka.streams..internals..")
                .check(PRODUCT);
    }

    @Test
    void documentedLayoutMatchesTheFolders() throws IOException {
        Set<String> documented = new TreeSet<>();
        Matcher row = Pattern.compile("(?m)^\\| `([a-z-]+)` \\|[^|]*\\|([^|]*)\\|$")
                .matcher(Files.readString(CHECKOUT.resolve("docs/architecture.md")));
        while (row.find()) {
            String module = row.group(1);
            documented.add(module);
            Pattern.compile("`(\\w+)`")
                    .matcher(row.group(2))
                    .results()
                    .forEach(name -> documented.add(module + "." + name.group(1)));
        }
        Set<String> found = new TreeSet<>();
        modules().forEach(module -> found.add(module.getFileName().toString()));
        for (Path file : mainSources()) {
            found.add(file.getParent()
                    .toString()
                    .replaceFirst(".*/java/dev/millrace/", "")
                    .replace('/', '.'));
        }
        assertThat(documented).isEqualTo(found);
    }

    private static List<Path> modules() throws IOException {
        try (Stream<Path> folders = Files.list(CHECKOUT)) {
            return folders.filter(folder -> Files.exists(folder.resolve("pom.xml")))
                    .toList();
        }
    }

    private static List<Path> mainSources() throws IOException {
        List<Path> sources = new ArrayList<>();
        for (Path module : modules()) {
            if (Files.isDirectory(module.resolve("src/main/java"))) {
                try (Stream<Path> files = Files.walk(module.resolve("src/main/java"))) {
                    files.filter(file -> file.toString().endsWith(".java")).forEach(sources::add);
                }
            }
        }
        return sources;
    }
}
