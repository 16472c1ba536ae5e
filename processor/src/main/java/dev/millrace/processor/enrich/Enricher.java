package dev.millrace.processor.enrich;

import static java.util.Objects.requireNonNull;

import dev.millrace.api.Key;
import dev.millrace.runtime.Telemetry;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Reason;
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
    /** Sets a lookup's found key apart from its answered one, among those that are kept. */
    private static final String FOUND = "\0found";

    private final List<LookupStep> steps = new ArrayList<>();
    private final List<Function<Key, @Nullable LookupAnswer>> known = new ArrayList<>();
    private final List<MissCounter> missCounters = new ArrayList<>();
    private final Map<String, CallDispatcher> dispatchers = new LinkedHashMap<>();
    private final EngineThread thread;
    private final int allAnswered;

    /** Runs the pipeline's lookups on backends that are open already. Whoever opened them closes them. */
    public Enricher(Pipeline pipeline, Map<String, LookupBackend> backends, Telemetry telemetry) {
        this(pipeline, backends, telemetry, new ThreadScheduler());
    }

    /** The same, on a given scheduler, which is closed with the engine. */
    public Enricher(Pipeline pipeline, Map<String, LookupBackend> backends, Telemetry telemetry, Scheduler scheduler) {
        thread = new EngineThread(scheduler, this::pump);
        for (LookupSpec spec : pipeline.lookups()) {
            int index = steps.size();
            steps.add(LookupStep.of(pipeline, index));
            LookupWarnings warnings = new LookupWarnings(spec, telemetry.warnings());
            missCounters.add(new MissCounter(telemetry.meters().with("lookup", spec.name()), thread, warnings));
            LookupBackend backend = requireNonNull(backends.get(spec.name()));
            if (backend instanceof LookupBackend.Remote remote) {
                CallDispatcher dispatcher = new CallDispatcher(
                        spec,
                        remote,
                        thread,
                        telemetry,
                        warnings,
                        (job, key, answer) -> resume(index, job, key, answer));
                dispatchers.put(spec.name(), dispatcher);
                known.add(dispatcher::cached);
            } else {
                known.add(((LookupBackend.Local) backend)::find);
            }
        }
        allAnswered = (int) ((1L << steps.size()) - 1);
    }

    /** Does the lookups that need no call, on the caller's thread. Unless that was all, submit the job. */
    public boolean finishesAtOnce(EnrichmentJob job) {
        advance(job, false);
        return isFinished(job);
    }

    public void submit(List<? extends EnrichmentJob> jobs) {
        thread.post(() -> jobs.forEach(this::proceed));
    }

    /** Lets go of the jobs that have been abandoned. Calls in flight run to their end. */
    public void dropAbandoned() {
        thread.post(() -> dispatchers.values().forEach(CallDispatcher::dropAbandoned));
    }

    /** Throws whatever has stopped the engine, if anything has. */
    public void checkAlive() {
        thread.checkAlive();
    }

    /** Adds keys that each lookup has answered and found, as text. They are worth keeping, for {@link #recallProvenKeys}. */
    public void noteProvenKeys(Map<String, List<String>> keys) {
        dispatchers.forEach((name, dispatcher) -> {
            Key proven = dispatcher.provenKey();
            Key found = dispatcher.foundKey();
            if (proven != null) {
                keys.put(name, LookupKeys.texts(proven));
                keys.compute(name + FOUND, (unused, old) -> found == null ? null : LookupKeys.texts(found));
            }
        });
    }

    /** Takes keys that worked before a restart, so that an outage can be told from bad or absent keys from the start. */
    public void recallProvenKeys(Map<String, List<String>> keys) {
        for (LookupStep step : steps) {
            String name = step.spec().name();
            CallDispatcher dispatcher = dispatchers.get(name);
            Key proven = LookupKeys.parse(step.spec(), keys.getOrDefault(name, List.of()));
            Key found = LookupKeys.parse(step.spec(), keys.getOrDefault(name + FOUND, List.of()));
            if (dispatcher != null && found != null) {
                thread.post(() -> dispatcher.recallFound(found));
            }
            if (dispatcher != null && proven != null) {
                thread.post(() -> dispatcher.recallProven(proven));
            }
        }
    }

    private void resume(int step, EnrichmentJob job, Key key, LookupAnswer answer) {
        // A job that another lookup has failed is back with its task, and must be left alone.
        if (job.problem == null) {
            apply(step, job, key, answer);
            proceed(job);
        }
    }

    private void apply(int step, EnrichmentJob job, @Nullable Key key, LookupAnswer answer) {
        steps.get(step).apply(job, key, answer);
        if (key != null) {
            missCounters.get(step).count(key, answer);
        }
    }

    private void proceed(EnrichmentJob job) {
        if (job.isAbandoned()) {
            return;
        }
        advance(job, true);
        if (isFinished(job)) {
            job.done();
        }
    }

    /** One pass is enough, because each step follows those that it needs. */
    private void advance(EnrichmentJob job, boolean mayCall) {
        for (int i = 0; i < steps.size(); i++) {
            if (steps.get(i).isDue(job)) {
                try {
                    begin(i, job, mayCall);
                } catch (RuntimeException | StackOverflowError e) {
                    job.problem = new Problem(
                            Reason.LOOKUP_FAILED,
                            steps.get(i).spec().name() + ": "
                                    + CallFailure.of(e).why());
                }
            }
        }
    }

    private void begin(int index, EnrichmentJob job, boolean mayCall) {
        LookupStep step = steps.get(index);
        Key key = step.keyOf(job.values());
        LookupAnswer answer =
                key == null ? LookupAnswer.MISSING : known.get(index).apply(key);
        if (answer != null) {
            apply(index, job, key, answer);
        } else if (mayCall) {
            job.started |= step.bit();
            requireNonNull(dispatchers.get(step.spec().name())).request(requireNonNull(key), job);
        }
    }

    private boolean isFinished(EnrichmentJob job) {
        return job.answered == allAnswered || job.problem != null;
    }

    private long pump(long now) {
        long next = EngineThread.NEVER;
        for (CallDispatcher dispatcher : dispatchers.values()) {
            next = Math.min(next, dispatcher.pump(now));
        }
        return next;
    }

    @Override
    public void close() {
        thread.close();
        missCounters.forEach(MissCounter::warnIfNothingFound);
    }
}
