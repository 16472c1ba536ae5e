package dev.millrace.formats.nmea;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.millrace.formats.Frame;
import dev.millrace.formats.LineReader;
import dev.millrace.schemas.record.Origin;
import dev.millrace.schemas.record.RawRecord;
import java.util.function.Consumer;
import java.util.regex.Matcher;

/** Finds the RMC sentences in lines, and the device that they are from. */
final class NmeaLineReader implements LineReader {
    private Origin origin;
    private boolean awaitsLogin;

    private NmeaLineReader(Origin origin, boolean awaitsLogin) {
        this.origin = origin;
        this.awaitsLogin = awaitsLogin;
    }

    /** A file's name is its device's. */
    static NmeaLineReader ofFile(String name) {
        String device = name.replaceFirst("(?s).*/", "").replaceFirst("(\\.[A-Za-z]\\w*)?(\\.gz)?$", "");
        return new NmeaLineReader(new Origin(name, NmeaFormat.layoutOf(device)), false);
    }

    /** A connection's first line may be its device's login. */
    static NmeaLineReader ofConnection(String peer) {
        return new NmeaLineReader(new Origin(peer, NmeaFormat.layoutOf("")), true);
    }

    @Override
    public Origin origin() {
        return origin;
    }

    /** A receiver that loses a line end glues two sentences together, so each {@code $} starts a new one. */
    @Override
    public void read(byte[] bytes, long number, Consumer<Frame> out) {
        String line = new String(bytes, ISO_8859_1);
        int start = line.indexOf('$');
        boolean mayBeLogin = awaitsLogin;
        if (line.stripLeading().startsWith("#") && !(mayBeLogin && start < 0 && !line.contains(" "))) {
            return;
        }
        awaitsLogin = false;
        if (start >= 0) {
            String prefix = RmcSentence.idIn(line.substring(0, start)).isPresent() ? line.substring(0, start) : "";
            for (Matcher rmc = RmcSentence.START.matcher(line); rmc.find(); ) {
                int next = line.indexOf('$', rmc.end());
                String sentence = prefix + line.substring(rmc.start(), next < 0 ? line.length() : next);
                out.accept(new Frame(new RawRecord(origin, number, sentence.getBytes(ISO_8859_1))));
            }
        } else if (mayBeLogin && RmcSentence.idIn(line).isPresent() && !line.matches(".*\\*\\p{XDigit}{2}")) {
            origin = new Origin(
                    origin.name(), NmeaFormat.layoutOf(RmcSentence.idIn(line).orElseThrow()));
        } else if (!line.matches(".*![A-Z]{5},.*")) {
            out.accept(new Frame(new RawRecord(origin, number, bytes)));
        }
    }
}
