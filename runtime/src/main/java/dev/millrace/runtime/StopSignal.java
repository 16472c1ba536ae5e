package dev.millrace.runtime;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.time.Duration;
import java.util.concurrent.CountDownLatch;

/** Tells services to finish what they are doing and return. Once raised it stays raised. */
public final class StopSignal {
    private final CountDownLatch raised = new CountDownLatch(1);

    /** Unwinds a thread that was waiting for something when the signal came. */
    public static final class Stopped extends RuntimeException {
        private static final long serialVersionUID = 1;

        private Stopped() {
            super("stopped", null, false, false);
        }
    }

    public void raise() {
        raised.countDown();
    }

    public boolean isRaised() {
        return raised.getCount() == 0;
    }

    /** Waits for this long at most, and says whether the signal was raised. An interrupt counts as the signal. */
    public boolean await(Duration time) {
        try {
            return raised.await(time.toNanos(), NANOSECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return true;
        }
    }

    /** Waits until the signal is raised. */
    public void await() {
        await(Duration.ofNanos(Long.MAX_VALUE));
    }

    /** Waits for this long, or throws {@link Stopped}. */
    public void pause(Duration time) {
        if (await(time)) {
            throw new Stopped();
        }
    }
}
