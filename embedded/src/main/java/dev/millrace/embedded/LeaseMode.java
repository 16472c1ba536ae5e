package dev.millrace.embedded;

/** What a command wants of an embedded server. */
public enum LeaseMode {
    /** It runs the server itself, and fails if another process does. */
    OWNER,
    /** It uses a running server, or else runs one, which others may use too. */
    HOST,
    /** It uses a running server, or else runs one for a moment, which others wait for it to stop. */
    VISITOR,
    /** It only uses a running server. If there is none, that is an outage. */
    GUEST
}
