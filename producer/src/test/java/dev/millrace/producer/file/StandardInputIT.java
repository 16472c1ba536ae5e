package dev.millrace.producer.file;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.producer.ProducerFixture;
import dev.millrace.producer.RunningProducer;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import org.junit.jupiter.api.Test;

class StandardInputIT extends ProducerFixture {
    @Test
    void everyDocumentIsReadAndAGuessedEncodingIsToldOfOnce() throws IOException {
        InputStream real = System.in;
        closing(() -> System.setIn(real));
        String documents = "{'data':[{'n':1},{'n':2,'v':'Köln'}]}\n{'data':[{'n':3,'v':'Köln'}]}\n";
        System.setIn(new ByteArrayInputStream(documents.replace('\'', '"').getBytes(ISO_8859_1)));

        RunningProducer producer = start("file: '-', items: data");
        producer.awaitEnd();
        assertThat(published())
                .extracting(record -> record.substring(0, 6))
                .containsExactly("{\"n\":1", "{\"n\":2", "{\"n\":3");
        assertThat(producer.warnings).singleElement().asString().contains("encoding was guessed");
    }
}
