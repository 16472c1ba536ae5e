package dev.millrace.processor.enrich;

import static java.util.Objects.requireNonNull;

import dev.millrace.api.Key;
import dev.millrace.runtime.Vitals;
import dev.millrace.schemas.pipeline.LookupSpec;
import dev.millrace.schemas.pipeline.Pipeline;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Runs the lookups of all of an instance's records. A record's lookups run side by side, except that one whose key
 * comes from another runs after it.
 */
public final class Enricher implements AutoCloseable {
    private final List<Step> steps = new ArrayList<>();
    private final List<Function<Key, @Nullable Answer>> known = new ArrayList<>();
    private final Map<String, Dispatcher> dispatchers = new LinkedHashMap<>();
    private final Loop loop;
    private final int allAnswered;

    /** Runs the pipeline's lookups on sources that are open already. Whoever opened them closes them. */
    public Enricher(Pipeline pipeline, Map<String, Source> sources, Vitals vitals) {
        this(pipeline, sources, vitals, new ThreadScheduler());
    }

    /** The same, on a given scheduler, which is closed with the engine. */
    public Enricher(Pipeline pipeline, Map<String, Source> sources, Vitals vitals, Scheduler scheduler) {
        loop = new Loop(scheduler, this::pump);
        for (LookupSpec spec : pipeline.lookups()) {
            Step step = Step.of(pipeline, steps.size());
            steps.add(step);
            Source source = requireNonNull(sources.get(spec.name()));
            if (source instanceof Source.Remote remote) {
                Dispatcher dispatcher = new Dispatcher(
                        spec,
                        remote,
                        loop,
                        vitals.health(),
                        vitals.registry(),
                        (job, key, answer) -> resume(step, job, key, answer));
                dispatchers.put(spec.name(), dispatcher);
                known.add(dispatcher::cached);
            } else {
                known.add(((Source.Local) source)::find);
            }
        }
        allAnswered = (int) ((1L << steps.size()) - 1);
    }

    /** Does the lookups that need no call, on the caller's thread. Unless that was all, submit the job. */
    public boolean finishesAtOnce(Job job) {
        advance(job, false);
        return isFinished(job);
    }

    public void submit(List<? extends Job> jobs) {
        loop.post(() -> jobs.forEach(this::proceed));
    }

    /** Lets go of the jobs that have been abandoned. Calls in flight run to their end. */
    public void dropAbandoned() {
        loop.post(() -> dispatchers.values().forEach(Dispatcher::dropAbandoned));
    }

    /** Throws whatever has stopped the engine, if anything has. */
    public void checkAlive() {
        loop.checkAlive();
    }

    /** Adds a key that each lookup has answered, as text. It is worth keeping, for {@link #recallProvenKeys}. */
    public void noteProvenKeys(Map<String, List<String>> keys) {
        dispatchers.forEach(
                (name, dispatcher) -> dispatcher.provenKey().ifPresent(key -> keys.put(name, Keys.texts(key))));
    }

    /** Takes keys that worked before a restart, so that a bad key can be told from an outage from the start. */
    public void recallProvenKeys(Map<String, List<String>> keys) {
        for (Step step : steps) {
            Dispatcher dispatcher = dispatchers.get(step.spec().name());
            Key key = Keys.parse(step.spec(), keys.getOrDefault(step.spec().name(), List.of()));
            if (dispatcher != null && key != null) {
                loop.post(() -> dispatcher.recall(key));
            }
        }
    }

    private void resume(Step step, Job job, Key key, Answer answer) {
        // A job that another lookup has failed is back with its task, and must be left alone.
        if (job.problem == null) {
            step.apply(job, key, answer);
            proceed(job);
        }
    }

    private void proceed(Job job) {
        if (job.isAbandoned()) {
            return;
        }
        advance(job, true);
        if (isFinished(job)) {
            job.done();
        }
    }

    /** One pass is enough, because each step follows those that it needs. */
    private void advance(Job job, boolean mayCall) {
        for (int i = 0; i < steps.size(); i++) {
            Step step = steps.get(i);
            if (step.isDue(job)) {
                Key key = step.keyOf(job);
                Answer answer = key == null ? Answer.MISSING : known.get(i).apply(key);
                if (answer != null) {
                    step.apply(job, key, answer);
                } else if (mayCall) {
                    job.started |= step.bit();
                    requireNonNull(dispatchers.get(step.spec().name())).request(requireNonNull(key), job);
                }
            }
        }
    }

    private boolean isFinished(Job job) {
        return job.answered == allAnswered || job.problem != null;
    }

    private long pump(long now) {
        long next = Loop.NEVER;
        for (Dispatcher dispatcher : dispatchers.values()) {
            next = Math.min(next, dispatcher.pump(now));
        }
        return next;
    }

    @Override
    public void close() {
        loop.close();
    }
}
