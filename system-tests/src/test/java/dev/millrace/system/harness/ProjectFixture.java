package dev.millrace.system.harness;

import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Gives each test a project on the shared servers. */
public abstract class ProjectFixture {
    protected Project project;
    protected Database database;

    @BeforeEach
    void createProject(@TempDir Path directory) {
        project = Project.shared(directory);
        database = project.database;
    }

    @AfterEach
    void closeProject() throws Exception {
        project.close();
    }
}
