package dev.millrace.cli;

import dev.millrace.runtime.StopSignal;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns Ctrl-C and SIGTERM into an orderly stop. A second one, or a stop that takes too long, ends the process. */
final class Signals {
    private static final Logger LOG = LoggerFactory.getLogger(Signals.class);
    private static final Duration DEADLINE = Duration.ofMillis(9500);
    private static final Map<String, Integer> STATUSES = Map.of("HUP", 129, "INT", 130, "TERM", 143);

    private static final AtomicInteger STATUS = new AtomicInteger();

    private Signals() {}

    /** The exit status of a command that a signal has stopped before its work was done. */
    static int statusIfUnfinished() {
        return STATUS.get();
    }

    /** A shutdown hook would not see a second signal. The API that does is reached by reflection, as javac warns of it. */
    static StopSignal listen() {
        StopSignal stop = new StopSignal();
        try {
            Class<?> signal = Class.forName("sun.misc.Signal");
            Class<?> handler = Class.forName("sun.misc.SignalHandler");
            for (Map.Entry<String, Integer> each : STATUSES.entrySet()) {
                Object handling = Proxy.newProxyInstance(
                        Signals.class.getClassLoader(), new Class<?>[] {handler}, (self, method, arguments) -> {
                            received(stop, each.getValue());
                            return null;
                        });
                signal.getMethod("handle", signal, handler)
                        .invoke(null, signal.getConstructor(String.class).newInstance(each.getKey()), handling);
            }
        } catch (ReflectiveOperationException e) {
            LOG.warn("this JVM cannot handle signals, so it will stop abruptly; nothing is lost by that");
        }
        return stop;
    }

    private static void received(StopSignal stop, int status) {
        if (STATUS.compareAndSet(0, status)) {
            LOG.info("stopping; a second signal stops at once");
            stop.raise();
            new StopSignal().await(DEADLINE);
            LOG.warn("stopping took too long, so it is cut short; nothing is lost by that");
        }
        Runtime.getRuntime().halt(status);
    }
}
