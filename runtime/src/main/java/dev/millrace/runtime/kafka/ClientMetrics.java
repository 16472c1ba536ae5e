package dev.millrace.runtime.kafka;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.micrometer.core.instrument.composite.CompositeMeterRegistry;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A Kafka client's own metrics, shown for as long as this is open. */
public final class ClientMetrics implements AutoCloseable {
    private final @Nullable AutoCloseable binder;

    /** A client has hundreds, so the binder is made only if the registry leads anywhere. */
    @SuppressWarnings("try") // The binders' close() throws nothing; the lint judges by the bound alone.
    public <B extends MeterBinder & AutoCloseable> ClientMetrics(MeterRegistry registry, Supplier<B> binding) {
        B made = registry instanceof CompositeMeterRegistry none
                        && none.getRegistries().isEmpty()
                ? null
                : binding.get();
        if (made != null) {
            made.bindTo(registry);
        }
        this.binder = made;
    }

    @Override
    public void close() {
        try {
            if (binder != null) {
                binder.close();
            }
        } catch (Exception e) {
            throw new IllegalStateException("cannot remove a client's metrics", e);
        }
    }
}
