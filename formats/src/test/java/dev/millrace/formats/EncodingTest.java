package dev.millrace.formats;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class EncodingTest {
    private static final Charset CENTRAL = Charset.forName("windows-1250");

    private static ReadResult read(byte[] bytes, Charset declared) {
        return ReadResult.of(bytes, new Dialect(null, "", null, List.of(), declared), "city:text");
    }

    @ParameterizedTest
    @ValueSource(strings = {"city\nŁódź\nPoznań\n", "{\"city\":\"Łódź\"}\n{\"city\":\"Poznań\"}\n"})
    void guessedEncodingIsOneWarningThatOffersALikelierOne(String text) {
        assertThat(read(text.getBytes(CENTRAL), null).warnings())
                .singleElement()
                .asString()
                .contains("guessed", "\"£ódŸ\"", "windows-1250 would give \"Łódź\"", "\"encoding\"");
        assertThat(read(text.getBytes(CENTRAL), CENTRAL).cleanRows()).containsExactly("Łódź", "Poznań");
        assertThat(read(text.getBytes(UTF_8), null).cleanRows()).containsExactly("Łódź", "Poznań");
    }

    @Test
    void encodingThatIsSetButDoesNotFitIsWarnedOf() {
        assertThat(read("city\nKöln\n".getBytes(UTF_8), CENTRAL).warnings())
                .singleElement()
                .asString()
                .contains("in:2 looks like UTF-8");
        assertThat(read("city\nKöln\n".getBytes(CENTRAL), Charset.forName("US-ASCII"))
                        .warnings())
                .singleElement()
                .asString()
                .contains("in:2 has bytes that are not US-ASCII");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            windows-1252 | Köln
            windows-1252 | café
            windows-1252 | Genève, Málaga, Zürich, São Paulo, Tromsø
            windows-1252 | it’s £5 – or €6 at 20 °C
            windows-1252 | Conceição
            windows-1250 | Łódź
            windows-1250 | Gdańsk, Wrocław, Kraków
            windows-1250 | Dvořák, České Budějovice, Plzeň
            windows-1250 | Győr, Hódmezővásárhely
            ISO-8859-2   | Śląsk, Łódź, Dąbrowa
            windows-1254 | İstanbul, Eskişehir, Muğla
            windows-1257 | Klaipėda, Šiauliai, Panevėžys
            windows-1251 | Москва, Київ
            KOI8-R       | Москва, Новосибирск
            windows-1253 | Αθήνα, Θεσσαλονίκη
            windows-1255 | ירושלים, תל אביב
            windows-1256 | القاهرة, بيروت
            windows-31j  | 東京都, さいたま市
            EUC-KR       | 서울특별시, 부산
            GB18030      | 北京市, 上海市, 重庆
            Big5         | 臺北市, 高雄市, 新竹
            """)
    void likelyEncodingIsTheOneThatReadsAsALanguage(String encoding, String text) {
        Charset charset = Charset.forName(encoding);
        assertThat(TextDecoding.likelyEncoding(("id,city\n1," + text).getBytes(charset)))
                .contains(charset);
    }

    @Test
    void unicodeNeedsNoEncodingEvenIfTheSampleStopsInsideACharacter() {
        byte[] utf8 = "city\nŁódź".getBytes(UTF_8);
        assertThat(List.of(utf8, Arrays.copyOf(utf8, utf8.length - 1), "Łódź".getBytes(UTF_16), new byte[0]))
                .allSatisfy(
                        bytes -> assertThat(TextDecoding.likelyEncoding(bytes)).isEmpty());
    }
}
