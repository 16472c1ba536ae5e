package dev.millrace.processor;

import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.record.TimestampType;
import org.apache.kafka.streams.processor.TimestampExtractor;

/** The time at which Kafka took a message. Public only because Streams makes it by reflection. */
public final class ArrivalTime implements TimestampExtractor {
    /** Messages from before Millrace set up the topic have their sender's time, which may be anything. */
    @Override
    public long extract(ConsumerRecord<Object, Object> record, long partitionTime) {
        boolean kafkas = record.timestampType() == TimestampType.LOG_APPEND_TIME;
        return kafkas ? record.timestamp() : Math.max(1, Math.min(record.timestamp(), System.currentTimeMillis()));
    }
}
