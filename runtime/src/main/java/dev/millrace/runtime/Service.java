package dev.millrace.runtime;

/** One stage of a pipeline. */
@FunctionalInterface
public interface Service {

    /** Works until it is finished or its {@link StopSignal} is raised. Outages are waited out, not thrown. */
    void run();
}
