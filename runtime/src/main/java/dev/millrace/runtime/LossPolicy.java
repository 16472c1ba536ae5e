package dev.millrace.runtime;

import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.Warnings;

/**
 * What a service does when Kafka has less than it had.
 *
 * @param accepted whether the user has given {@code --skip-missing}
 */
public record LossPolicy(boolean accepted, Warnings warnings) {
    /** Stops the service with this account of what is missing, or warns and returns if the user has accepted the loss. */
    public void report(String account) {
        if (!accepted) {
            throw new MillraceException(
                    account + ". Restore the topic, or accept the loss by running once with --skip-missing.");
        }
        warnings.once(account + "; going on, as --skip-missing allows");
    }
}
