package dev.millrace.producer.poll;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URI;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UrlQueryTest {
    @ParameterizedTest
    @CsvSource({
        "/a,                     page,       2,     /a?page=2",
        "/a?page=1&per_page=5#x, page,       2,     /a?per_page=5&page=2",
        "/a?q=b%20c,             page,       1&x=#, /a?q=b%20c&page=1%26x%3D%23",
        "/a?page%5Bn%5D=1,       page[n],    2,     /a?page%5Bn%5D=2"
    })
    void parameterReplacesItsNamesakeAndStaysText(String url, String name, String value, String expected) {
        assertThat(UrlQuery.with(URI.create(url), name, value)).hasToString(expected);
    }
}
