package dev.millrace.inference;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ColumnTypesTest {
    @TempDir
    Path directory;

    /** The cells and the values that are expected of them are set apart by ampersands. */
    private Inferred column(String heading, String delimiter, String cells, String values) {
        StringBuilder csv = new StringBuilder("k" + delimiter + heading + "\n");
        int row = 0;
        for (String cell : cells.split(" & ", -1)) {
            csv.append(row++).append(delimiter).append('"').append(cell).append("\"\n");
        }
        Inferred inferred = Inferred.from(directory.resolve("sample.csv"), csv.toString());
        assertThat(inferred.rejected()).as(inferred.text()).isEmpty();
        assertThat(inferred.rows())
                .as(inferred.text())
                .map(json -> json.replaceAll("^\\{'k':\\d+,'\\w+':|}$|'", ""))
                .containsExactly(values.split(" & ", -1));
        return inferred;
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            , | 1012.3 & 1e3 & NA          | 1012.3 & 1000.0 & null  | v: double
            , | 1,478,026,000 & 950        | 1478026000 & 950        | v: {type: long, decimal_mark: point}
            , | 1,200 & 950                | 1200 & 950              | Guessed: the mark in "1,200" sets off thousands
            , | 1,200 & 3,5                | 1.2 & 3.5               | v: {type: double, decimal_mark: comma}
            , | 1.200 & 2.345              | 1.2 & 2.345             | v: double
            , | +5 & -3                    | 5 & -3                  | v: long
            , | 0.10000000000000001 & 1    | 0.1 & 1.0               | v: double
            , | 9007199254740993 & 0.5     | 9007199254740993 & 0.5  | v: decimal
            ; | 1.200 & 1.234,50           | 1200.0 & 1234.5         | v: {type: double, decimal_mark: comma}
            ; | 1.200 & 950                | 1200 & 950              | Guessed: the mark in "1.200" sets off thousands
            ; | 1.200 & 2.5                | 1.2 & 2.5               | v: {type: double, decimal_mark: point}
            ; | 1,200 & 2,345              | 1.2 & 2.345             | Guessed: the mark in "1,200" sets off decimals
            ; | 1,5 & 2.5                  | 1,5 & 2.5               | v: text    # Text because of "2.5".
            , | 12 & 007                   | 12 & 007                | v: text
            , | 2310009E13 & 5             | 2310009E13 & 5          | v: text
            , | +47 & +31                  | +47 & +31               | v: text
            , | 192.168.100.200            | 192.168.100.200         | v: text
            , | NO & NO                    | NO & NO                 | v: text
            , | NO & YES                   | false & true            | v: boolean
            , | NA & -                     | NA & -                  | v: text    # The sample has no value
            """)
    void numbersAreReadAndCodesAreNot(String delimiter, String cells, String values, String said) {
        column("v", delimiter, cells, values).says(said);
    }

    @Test
    void anotherColumnSettlesTheDecimalMark() {
        Inferred.from(directory.resolve("sample.tsv"), "a\tb\n1.200\t2,5\n")
                .reads("{'a':1200,'b':2.5}")
                .says("Guessed: the mark in \"1.200\"");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ts       | 1718006400                      | 2024-06-10T08:00:00Z                        | unit: seconds
            valid_at | 1718006400000 & 253402300799000 | 2024-06-10T08:00:00Z & 9999-12-31T23:59:59Z | unit: millis
            time     | 1718006400000000 & 0            | 2024-06-10T08:00:00Z & 1970-01-01T00:00:00Z | unit: micros
            time     | 1718006400000000000             | 2024-06-10T08:00:00Z                        | unit: nanos
            ts       | 1718006400 & 1718006400000      | 2024-06-10T08:00:00Z & 2024-06-10T08:00:00Z | several units
            date     | 19884                           | 2024-06-10                                  | unit: days
            date     | 45453                           | 45453                                       | date: long
            run_time | 250 & 400000000 & 17            | 250 & 400000000 & 17                        | set its unit
            bytes    | 1718006400                      | 1718006400                                  | bytes: long
            date     | 20240610                        | 2024-06-10                                  | format: yyyyMMdd
            time     | 202406100800                    | 2024-06-10T08:00:00Z                        | yyyyMMddHHmm
            d        | 13/04/2021                      | 2021-04-13                                  | format: d/M/yyyy
            d        | 4/3/2021 & 4/13/2021 9:30       | 2021-04-03T00:00:00Z & 2021-04-13T09:30:00Z | M/d/yyyy[
            d        | 10-Jun-24                       | 2024-06-10                                  | from 2000 to 2099
            d        | 03/04/2021                      | 03/04/2021                                  | Day or month first?
            d        | 2024-06-10 & 0000-00-00         | 2024-06-10 & null                           | d: date
            d        | 2024-06-10 08:00                | 2024-06-10T08:00:00Z                        | Read as UTC unless
            d        | 2024-06-10 09:00:00 BST         | 2024-06-10 09:00:00 BST                     | a format or a zone
            """)
    void timesAreGivenTheirUnitOrFormat(String heading, String cells, String values, String said) {
        column(heading, ",", cells, values).says(said);
    }
}
