package dev.millrace.formats.csv;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.formats.Dialect;
import dev.millrace.formats.Format;
import dev.millrace.formats.Quote;
import dev.millrace.formats.ReadResult;
import org.junit.jupiter.api.Test;

/** Where a file's rows begin and end, and what the user is told where that is in doubt. */
class CsvFramerTest {
    private static final String FIELDS = "id:long title:text";
    private static final Dialect NO_QUOTES = Dialect.ANY.withFormat(Format.CSV).withQuote(Quote.NONE);

    @Test
    void rejectOffersQuoteNoneWhichReadsTheCell() {
        String file = "id\ttitle\n1\t'Heroes' live\n2\t'Low'\n3\t'\n";
        assertThat(ReadResult.of(file, Dialect.ANY, FIELDS).rejects())
                .hasSize(2)
                .allSatisfy(reject -> assertThat(reject).contains("\"quote: none\""));
        assertThat(ReadResult.of(file, NO_QUOTES, FIELDS).cleanRows())
                .containsExactly("1|\"Heroes\" live", "2|\"Low\"", "3|\"");
        assertThat(ReadResult.ofLines(NO_QUOTES, FIELDS, "id\ttitle", "1\t'Heroes' live")
                        .cleanRows())
                .containsExactly("1|\"Heroes\" live");
    }

    @Test
    void strayQuotesThatSwallowRowsAreWarnedOf() {
        String file = "id\ttitle\n1\t'Heroes\n2\tLow\n3\tMix 12'\n";
        assertThat(ReadResult.of(file, Dialect.ANY, FIELDS).warnings())
                .singleElement()
                .asString()
                .contains("lines 2 to 4", "\"quote: none\"");
        assertThat(ReadResult.of(file, NO_QUOTES, FIELDS).cleanRows()).hasSize(3);
        assertThat(ReadResult.of("id\ttitle\n1\t'two\nlines'\n", Dialect.ANY, FIELDS)
                        .cleanRows())
                .hasSize(1);
    }

    @Test
    void joinedFileIsReadByItsOwnHeader() {
        ReadResult reading = ReadResult.of("a,b\n1,2\n\uFEFFb,a\n4,3\na,b\n5,6\n", Dialect.ANY, "a:text b:text");
        assertThat(reading.rows()).containsExactly("1|2", "3|4", "5|6");
        assertThat(reading.rejects()).singleElement().asString().startsWith("3: this is another header");
    }

    @Test
    void rowAboveTheHeaderIsWarnedOfButATitleIsNot() {
        assertThat(ReadResult.of("1,Low\nid,title\n2,Lodger\n", Dialect.ANY, FIELDS)
                        .warnings())
                .singleElement()
                .asString()
                .contains("\"1,Low\" looks like a row");
        assertThat(ReadResult.of("Albums,\nid,title\n2,Lodger\n", Dialect.ANY, FIELDS)
                        .cleanRows())
                .containsExactly("2|Lodger");
    }

    @Test
    void headingMayBeNamedInQuotes() {
        assertThat(ReadResult.of("ab,a.b\n1,2\n", Dialect.ANY, "\"a.b\":long").cleanRows())
                .containsExactly("2");
    }
}
