package dev.millrace.producer;

import dev.millrace.producer.publish.TransactionalPublisher;
import dev.millrace.producer.source.Listener;
import dev.millrace.producer.source.SourceConnector;
import dev.millrace.runtime.DaemonThreads;
import dev.millrace.runtime.InstanceIdentity;
import dev.millrace.runtime.Service;
import dev.millrace.runtime.ServiceContext;
import dev.millrace.runtime.ServiceGroup;
import dev.millrace.runtime.StopSignal;
import java.util.ArrayList;
import java.util.List;

/** Runs the sources whose records come to it once and cannot be read again: HTTP, TCP and standard input. */
record PushSourceRunner(ServiceContext context, InstanceIdentity instance) implements Service {
    static final String PART = "ingest";
    static final String LISTENERS = "listeners";

    @Override
    public void run() {
        StopSignal stop = context.stop();
        List<Listener> listeners = new ArrayList<>();
        try (TransactionalPublisher publisher = TransactionalPublisher.forArrivals(context, PART, instance)) {
            try {
                SourceConnector.all().forEach(connector -> connector.listen(context, publisher, listeners::add));
                context.health().ready(LISTENERS);
                while (listeners.stream().filter(Listener::hasEnded).count() < listeners.size()) {
                    publisher.checkAlive();
                    stop.pause(ServiceGroup.WATCH_INTERVAL);
                }
            } finally {
                DaemonThreads.sideBySide(listeners.stream()
                        .<Runnable>map(listener -> listener::close)
                        .toList());
            }
        }
    }
}
