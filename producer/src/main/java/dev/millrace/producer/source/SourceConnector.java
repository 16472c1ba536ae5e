package dev.millrace.producer.source;

import dev.millrace.producer.publish.SourcePositions;
import dev.millrace.producer.publish.TransactionalPublisher;
import dev.millrace.runtime.Service;
import dev.millrace.runtime.ServiceContext;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.pipeline.SourceType;
import java.util.List;
import java.util.function.Consumer;

/** One kind of source: it reads the kind's entries as {@link Source}s, and runs all of them that a pipeline has. */
public interface SourceConnector extends SourceType {
    static List<SourceConnector> all() {
        return SourceType.all().stream().map(SourceConnector.class::cast).toList();
    }

    /** Fails for whatever is wrong that can be seen without a server. */
    default void check(Pipeline pipeline) {}

    /** The services that read its pull sources from these positions. After any failure they are made anew. */
    default List<Service> readers(ServiceContext context, TransactionalPublisher publisher, SourcePositions positions) {
        return List.of();
    }

    /** Starts its push sources. Each is handed over as soon as it listens, so that it is closed if the next one fails. */
    default void listen(ServiceContext context, TransactionalPublisher publisher, Consumer<Listener> started) {}
}
