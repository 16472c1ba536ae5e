package dev.millrace.peers;

import java.util.Properties;
import org.apache.kafka.clients.consumer.ConsumerConfig;

/** A peer's arguments. */
record Task(String brokers, String topic, String jdbcUrl, String lookupUrl, long records) {
    static Task of(String[] arguments) {
        return new Task(
                arguments[0],
                arguments[1],
                arguments[2] + "&reWriteBatchedInserts=true",
                arguments[3],
                Long.parseLong(arguments[4]));
    }

    Properties consumerSettings() {
        Properties settings = new Properties();
        settings.setProperty(ConsumerConfig.BOOTSTRAP_SERVERS_CONFIG, brokers);
        settings.setProperty(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest");
        settings.setProperty(ConsumerConfig.MAX_POLL_RECORDS_CONFIG, "5000");
        settings.setProperty(ConsumerConfig.RECEIVE_BUFFER_CONFIG, "-1");
        return settings;
    }
}
