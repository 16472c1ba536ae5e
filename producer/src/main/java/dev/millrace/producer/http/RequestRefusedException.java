package dev.millrace.producer.http;

/** Why an HTTP request's records were not taken. None of them has been. */
final class RequestRefusedException extends RuntimeException {
    private static final long serialVersionUID = 1;

    final int status;

    RequestRefusedException(int status, String message) {
        super(message, null, false, false);
        this.status = status;
    }
}
