package dev.millrace.producer.listen;

/** Why an HTTP request's records were not taken. None of them has been. */
final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1;

    final int status;

    Refusal(int status, String message) {
        super(message, null, false, false);
        this.status = status;
    }
}
