package dev.millrace.system;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The boundaries of docs/architecture.md. */
class ArchitectureIT {
    private static final JavaClasses PRODUCT = new ClassFileImporter()
            .withImportOption(location -> !location.contains("test-classes"))
            .importPackages("dev.millrace");

    @Test
    void modulesDependOnlyDownwardsAndTheStagesNotOnEachOther() {
        var rule = layeredArchitecture().consideringOnlyDependenciesInLayers();
        for (String module : List.of("api", "schemas", "runtime", "producer", "processor", "sink", "embedded", "cli")) {
            rule = rule.layer(module).definedBy("dev.millrace." + module + "..");
        }
        rule.whereLayer("api")
                .mayNotAccessAnyLayer()
                .whereLayer("schemas")
                .mayNotAccessAnyLayer()
                .whereLayer("runtime")
                .mayOnlyAccessLayers("schemas")
                .whereLayer("producer")
                .mayOnlyAccessLayers("schemas", "runtime")
                .whereLayer("processor")
                .mayOnlyAccessLayers("schemas", "runtime", "api")
                .whereLayer("sink")
                .mayOnlyAccessLayers("schemas", "runtime")
                .whereLayer("embedded")
                .mayOnlyAccessLayers("schemas", "runtime")
                .check(PRODUCT);
    }

    @Test
    void processorsLogicKnowsNothingOfKafkaAndHasNoCycles() {
        noClasses()
                .that()
                .resideInAnyPackage("dev.millrace.processor.*..", "dev.millrace.schemas..")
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
    void sinkReachesTheDatabaseOnlyThroughItsInterface() {
        noClasses()
                .that()
                .resideInAPackage("dev.millrace.sink")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("java.sql..", "org.postgresql..", "dev.millrace.sink.postgres..")
                .check(PRODUCT);
    }
}
