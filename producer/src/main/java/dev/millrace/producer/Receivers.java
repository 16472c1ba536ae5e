package dev.millrace.producer;

import dev.millrace.producer.file.StandardInputSource;
import dev.millrace.producer.listen.HttpListener;
import dev.millrace.producer.listen.Listener;
import dev.millrace.producer.listen.TcpListener;
import dev.millrace.producer.publish.Funnel;
import dev.millrace.runtime.Crew;
import dev.millrace.runtime.Instance;
import dev.millrace.runtime.Service;
import dev.millrace.runtime.StopSignal;
import dev.millrace.runtime.Surroundings;
import dev.millrace.runtime.Threads;
import dev.millrace.schemas.pipeline.SourceSpec;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Runs the sources whose records come to it once and cannot be read again: HTTP, TCP and standard input. */
record Receivers(Surroundings surroundings, Instance instance) implements Service {
    static final String PART = "ingest";
    static final String LISTENERS = "listeners";

    @Override
    public void run() {
        StopSignal stop = surroundings.stop();
        List<Listener> listeners = new ArrayList<>();
        try (Funnel funnel = Funnel.forArrivals(surroundings, PART, instance)) {
            try {
                CompletableFuture<Boolean> input = CompletableFuture.completedFuture(true);
                for (SourceSpec source : surroundings.pipeline().sources()) {
                    if (source instanceof SourceSpec.Http http) {
                        listeners.add(new HttpListener(
                                http, surroundings.pipeline().record(), funnel, surroundings.warnings()));
                    } else if (source instanceof SourceSpec.Tcp tcp) {
                        listeners.add(new TcpListener(
                                tcp, surroundings.pipeline().record(), funnel, surroundings.warnings()));
                    } else if (source instanceof SourceSpec.StandardInput spec) {
                        input = new Threads("stdin")
                                .start(() -> StandardInputSource.publish(
                                        spec, surroundings.pipeline().record(), surroundings.warnings(), funnel, stop));
                    }
                }
                surroundings.health().ready(LISTENERS);
                while (!(input.isDone() && Threads.resultOf(input) && listeners.isEmpty())) {
                    funnel.checkAlive();
                    stop.pause(Crew.WATCH_INTERVAL);
                }
            } finally {
                Threads.sideBySide(listeners.stream()
                        .<Runnable>map(listener -> listener::close)
                        .toList());
            }
        }
    }
}
