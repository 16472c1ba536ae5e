package dev.millrace.schemas.field;

import tools.jackson.core.JsonParser;
import tools.jackson.core.util.JsonParserDelegate;

/** A parser that a {@link JsonPath} can take into text that holds JSON. From then on it reads only that text. */
final class SeekingParser extends JsonParserDelegate {
    private final JsonParser outermost;

    SeekingParser(JsonParser outermost) {
        super(outermost);
        this.outermost = outermost;
    }

    /** Moves to the value at the path, from the one that the parser is at. False if there is none. */
    boolean seek(JsonPath path) {
        JsonParser found = path.follow(delegate, /* intoText= */ true);
        if (found != null) {
            delegate = found;
        }
        return found != null;
    }

    @Override
    public void close() {
        delegate.close();
        outermost.close();
    }
}
