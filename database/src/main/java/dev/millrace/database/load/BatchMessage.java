package dev.millrace.database.load;

/**
 * A message of the rows topic.
 *
 * @param address names it among the messages of all topics, the same whenever it is read
 */
public record BatchMessage(String address, byte[] bytes) {
    public BatchMessage(String topicId, int partition, long offset, byte[] bytes) {
        this(topicId + "/" + partition + "/" + offset, bytes);
    }
}
