package dev.millrace.system.compatibility;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;

/**
 * The files and pages of the stored pipelines, which gain records in each of three stages. A position counts records
 * and checksums their bytes, so they have the oddities on which two readers could disagree about what a record is.
 */
record GrowingInputs(Path directory) {
    /** The files and the page that {@link #writeMeters} adds one record to at each stage. */
    static final int GROWING = 11;

    /** A record of the meters pipeline. Single quotes stand for double ones. */
    static String reading(String meter, int seq, String... members) {
        String given = Stream.of(members).map(member -> "," + member).collect(joining());
        String site = given.contains("'site'") ? "" : ",'site':'north'";
        String boot = given.contains("'boot'") ? "" : ",'boot':1";
        return ("{'meter':'" + meter + "','seq':" + seq + boot + site + given + "}").replace('\'', '"');
    }

    void writeMeters(int stage) throws IOException {
        int last = stage + 1;
        String header = "meter,seq,boot,site,note";
        write("files/a-unchanged.csv", UTF_8, header + "\nunchanged,1,1,north,\nunchanged,2,1,north,\n");
        write(
                "files/export.csv",
                UTF_8,
                "\uFEFFMonthly export\r\n\r\nMeter;Seq;Boot;Site;Level;Note\r\n"
                        + "export-replayed;1;1;unknown;2,5;\r\nexport;too few\r\n\r\n"
                        + each(last, "", "export;%d;1;north;1,5;\"two\r\nlines; \"\"quoted\"\"\"\r\n"::formatted));
        write(
                "files/no-line-end.csv",
                UTF_8,
                header + each(last, "", "\nno-line-end, %d, 1, north, spaced"::formatted));
        write("files/western.csv", ISO_8859_1, header + "\n" + each(last, "", "western,%d,1,north,café\n"::formatted));
        write(
                "files/wide.tsv",
                UTF_16,
                (header + "\n" + each(last, "", "wide,%d,1,north,Łódź\n"::formatted)).replace(',', '\t'));
        write(
                "files/lines.jsonl",
                UTF_8,
                reading("lines-first", 1) + "\n\nnot JSON\n{\"meter\":\"cut short\",\n"
                        + reading("after-the-cut", 1) + "\n"
                        + "[" + reading("in-brackets", 1) + "," + reading("in-brackets", 2) + "]\n"
                        + reading("side-by-side", 1) + " " + reading("side-by-side", 2) + "\n"
                        + reading("too-large", 1, "'note':'" + "x".repeat(3000) + "'") + "\n"
                        + each(last, "", seq -> reading("lines", seq) + "\n"));
        write("files/array.json", UTF_8, "[\n  " + each(last, ",\n  ", seq -> reading("array", seq)) + "\n]\n");
        write(
                "files/pretty.json",
                UTF_8,
                each(
                        last,
                        "",
                        seq -> reading("pretty", seq)
                                .replace("{", "{\n  ")
                                .replace(",", ",\n  ")
                                .replace("}", "\n}\n")));
        write(
                "document.json",
                UTF_8,
                "{\"made\":%d,\"data\":{\"rows\":[%s]},\"more\":[]}\n"
                        .formatted(stage, each(last, ", ", seq -> reading("document", seq))));
        write("headless.txt", UTF_8, each(last, "", "headless|%d|1|north\n"::formatted));
        ByteArrayOutputStream zipped = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(zipped)) {
            out.write(each(last, "", seq -> reading("zipped", seq) + "\n").getBytes(UTF_8));
        }
        Directories.write(directory.resolve("files/zipped.jsonl.gz"), zipped.toByteArray());
        write("pages/1.json", UTF_8, "{\"rows\":[" + reading("same-page", 1) + "],\"next\":\"2.json\"}\n");
        write("pages/2.json", UTF_8, "{\"rows\":[" + reading("changed-page", stage) + "]}\n");
    }

    /** Each stage adds to each device a pair of times that are swapped, and then one that is long past. */
    void writeTracks(int stage) throws IOException {
        IntFunction<IntStream> minutes =
                each -> each == 1 ? IntStream.of(12, 11) : IntStream.of(10 * each + 2, 10 * each + 1, each);
        int[] all = IntStream.rangeClosed(1, stage).flatMap(minutes).toArray();
        write(
                "boat.nmea",
                UTF_8,
                "$GPRMC,080000,A,5222.200,N,00453.400,E,5.5,90.0,100624,,*00\r\n"
                        + IntStream.of(all)
                                .mapToObj(minute -> sentence("GPGSA,A,3,04,05,,,,,,,,,,,2.5,1.3,2.1")
                                        + sentence("GPRMC,08%02d00,A,52%<02d.000,N,00430.000,E,5.5,90.0,100624,,"
                                                .formatted(minute)))
                                .collect(joining()));
        write(
                "phone.txt",
                UTF_8,
                IntStream.of(all)
                        .mapToObj("device=my+phone&time=2024-06-10T08%%3A%02d%%3A00Z&latitude=52.%<02d\n"::formatted)
                        .collect(joining()));
    }

    private static String sentence(String body) {
        return "$%s*%02X\r\n".formatted(body, body.chars().reduce(0, (a, b) -> a ^ b));
    }

    private static String each(int last, String separator, IntFunction<String> record) {
        return IntStream.rangeClosed(1, last).mapToObj(record).collect(joining(separator));
    }

    private void write(String file, Charset charset, String text) throws IOException {
        Directories.write(directory.resolve(file), text.getBytes(charset));
    }
}
