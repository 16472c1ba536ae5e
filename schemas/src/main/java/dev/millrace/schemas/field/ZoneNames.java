package dev.millrace.schemas.field;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;

import dev.millrace.schemas.Reason;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The offsets that abbreviations such as {@code CEST} stand for. Java's own table will not do: it gives a region, whose
 * offset depends on the season, and of several regions it picks one.
 */
final class ZoneNames {
    /** What each means unless the field's zone says otherwise. */
    private static final String USUAL = """
            -10:00 HST
            -09:00 AKST HDT
            -08:00 PST AKDT
            -07:00 MST PDT
            -06:00 MDT
            -05:00 EST CDT COT PET
            -04:00 EDT BOT CLT VET
            -03:30 NST
            -03:00 ADT ART BRT CLST UYT
            -02:30 NDT
            -02:00 BRST
            +00:00 Z UT UTC GMT WET
            +01:00 CET MET MEZ WAT WEST
            +02:00 CEST MEST MESZ EET CAT SAST
            +03:00 EEST EAT IDT MSK TRT
            +03:30 IRST
            +04:00 MSD
            +04:30 AFT IRDT
            +05:00 PKT
            +05:45 NPT
            +06:30 MMT
            +07:00 ICT WIB
            +08:00 AWST HKT MYT PHT SGT WITA
            +09:00 JST KST WIT
            +09:30 ACST
            +10:00 AEST CHST
            +10:30 ACDT
            +11:00 AEDT
            +12:00 NZST
            +13:00 NZDT
            """;

    /** What each means to a field in certain zones. The first line that fits counts. */
    private static final String REGIONAL = """
            AMT  -04:00 (America|Brazil)/.*
            AMT  +04:00 Asia/Yerevan
            AST  -04:00 (America|Atlantic|Canada)/.*
            AST  +03:00 Asia/(Aden|Amman|Baghdad|Bahrain|Kuwait|Qatar|Riyadh)
            BST  +01:00 Europe/.*|GB.*|Eire
            BST  +06:00 Asia/(Dhaka|Dacca)
            BST  +11:00 Pacific/Bougainville
            CDT  -04:00 America/Havana|Cuba
            CST  -05:00 America/Havana|Cuba
            CST  -06:00 (America|Canada|Mexico|US)/.*|CST6CDT
            CST  +08:00 Asia/(Shanghai|Chongqing|Chungking|Harbin|Hong_Kong|Maca[ou]|Taipei|Urumqi)|PRC
            CST  +09:30 Australia/.*
            ECT  -05:00 America/Guayaquil
            ECT  +01:00 Europe/.*
            EDT  +11:00 Australia/.*
            EST  +10:00 Australia/.*
            GST  -02:00 Atlantic/South_Georgia
            GST  +04:00 Asia/(Dubai|Muscat)
            IST  +01:00 Europe/(Dublin|Belfast|London)|Eire
            IST  +02:00 Asia/(Jerusalem|Tel_Aviv)|Israel
            IST  +05:30 Asia/(Kolkata|Calcutta|Colombo)
            MST  +08:00 Asia/(Kuala_Lumpur|Kuching)
            PST  +05:00 Asia/Karachi
            PST  +08:00 Asia/Manila
            SST  -11:00 Pacific/(Midway|Pago_Pago|Samoa)|US/Samoa
            SST  +08:00 (Asia/)?Singapore
            WST  +08:00 Australia/.*
            WST  +13:00 Pacific/Apia
            """;

    private static final Map<String, List<Meaning>> MEANINGS = Stream.concat(
                    words(REGIONAL).map(line -> new Meaning(line[0], ZoneOffset.of(line[1]), Pattern.compile(line[2]))),
                    words(USUAL)
                            .flatMap(line -> Stream.of(line)
                                    .skip(1)
                                    .map(name -> new Meaning(name, ZoneOffset.of(line[0]), null))))
            .collect(groupingBy(Meaning::name));

    /** With no {@code zones} it is the usual meaning. */
    private record Meaning(
            String name, ZoneOffset offset, @Nullable Pattern zones) {
        boolean holdsIn(ZoneId zone) {
            return zones == null
                    || zone.normalized().equals(offset)
                    || zones.matcher(zone.getId()).matches();
        }
    }

    private ZoneNames() {}

    private static Stream<String[]> words(String table) {
        return table.lines().map(line -> line.split(" +", -1));
    }

    static boolean isKnown(String name) {
        return MEANINGS.containsKey(name.toUpperCase(Locale.ROOT));
    }

    /** The offset that an abbreviation stands for, to a field with this zone. */
    static ZoneOffset offset(String written, ZoneId zone) throws InvalidValueException {
        String name = written.toUpperCase(Locale.ROOT);
        List<Meaning> meanings = MEANINGS.get(name);
        if (meanings == null) {
            throw InvalidValueException.invalid(
                    name, "is not a known abbreviation of a zone; set the field's format and zone");
        }
        Optional<Meaning> settled =
                meanings.stream().filter(meaning -> meaning.holdsIn(zone)).findFirst();
        if (settled.isEmpty()) {
            throw new InvalidValueException(
                    Reason.INVALID_VALUE,
                    "%s is ambiguous: it may be %s; set the field's zone to the region or the offset that is meant"
                            .formatted(
                                    name,
                                    meanings.stream()
                                            .map(meaning -> meaning.offset().getId())
                                            .collect(joining(" or "))));
        }
        return settled.get().offset();
    }
}
