package dev.millrace.system.compatibility;

import static dev.millrace.system.compatibility.GrowingInputs.reading;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.system.harness.Child;
import dev.millrace.system.harness.Database;
import dev.millrace.system.harness.Project;
import dev.millrace.system.harness.Web;
import java.nio.file.Files;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Header;
import tools.jackson.databind.json.JsonMapper;

/**
 * Has a release run two pipelines, and stop with work left undone in every stored format of docs/formats.md.
 *
 * <ul>
 *   <li>Tables: rows, gaps, and rejects of every layout, two of which are being replayed.
 *   <li>Unread batches: values of every type, rejects, a gap that shrinks and a replayed row.
 *   <li>State: every kind of entry, with records that are held and records that wait for a lookup.
 *   <li>Unread raw messages of every kind, behind a transaction that was aborted.
 *   <li>Positions in files, polled pages and a topic.
 * </ul>
 */
final class UnfinishedWork {
    private static final String RAW = "meters.raw";
    private static final int BUSY_KEYS = 30;
    private static final String EVERY_TYPE = """
            'level':-0.25,'price':'12345.25','open':true,'time':'2024-06-10T08:00:00.123456Z','day':'1969-07-20',\
            'uid':'0f8fad5b-d9cb-469f-a165-70867728950e','extra':{'tags':['a','é']},'note':'Łódź 🚲'""";

    // The kinds of raw message.
    private static final int PACK = 1;
    private static final int UNUSABLE = 2;
    private static final int FORWARDED = 3;
    private static final int TICK = 4;
    private static final int STARTED = 5;
    private static final int ENDED = 6;

    private final Command millrace;
    private final Project project;
    private final KafkaClient kafka;
    private final Database database;
    private final GrowingInputs inputs;
    private final SiteService sites;
    private final Web ingest;

    /** By topic and partition, the offset from which the processor cannot read. */
    private final Map<String, Long> blockedAt = new HashMap<>();

    UnfinishedWork(Command millrace, Stack stack) {
        this.millrace = millrace;
        project = millrace.project();
        kafka = stack.kafka();
        database = stack.database();
        inputs = new GrowingInputs(project.directory);
        sites = project.closing(new SiteService(project.directory));
        int port = Project.freePort();
        ingest = new Web(port);
        project.environment.put("INGEST", "127.0.0.1:" + port);
    }

    /** Also writes the input that comes after the upgrade, and returns what meters will have received with that. */
    long leave() throws Exception {
        leaveTracks();
        leaveMeters();
        long received = new JsonMapper()
                .readTree(millrace.onData("status", "meters.yaml", "--json").result())
                .path("received")
                .asLong();
        List<String> later = List.of(
                reading("topic", 3),
                reading("held", 2),
                reading("in-flight", 4),
                reading("types", 3),
                reading("folded", 3),
                reading("folded", 5),
                reading("folded", 6),
                reading("gap", 2),
                reading("gap", 3),
                reading("restarted", 3),
                reading("restarted", 2, "'boot':2"),
                reading("client", 3));
        Files.write(project.directory.resolve("later.jsonl"), later);
        inputs.writeMeters(3);
        inputs.writeTracks(3);
        return received + later.size() + GrowingInputs.GROWING;
    }

    /** Leaves records held by time, and the end of their input unread. */
    private void leaveTracks() throws Exception {
        inputs.writeTracks(1);
        millrace.onData("run", "tracks.yaml").result();
        inputs.writeTracks(2);
        millrace.onData("producer", "tracks.yaml").result();
        try (KafkaProducer<String, String> blocker = openTransaction()) {
            block(blocker, "tracks.raw", 0);
            Child run = millrace.onData("run", "tracks.yaml");
            run.awaitThat(() -> unreadKinds("tracks.raw").contains(ENDED)
                    && hasEntry("tracks", "c")
                    && database.count("millrace_rejects where reason = 'late'") == 2);
            run.close();
            blocker.abortTransaction();
        }
    }

    private void leaveMeters() throws Exception {
        try (Admin admin = kafka.admin()) {
            admin.createTopics(List.of(new NewTopic("legacy", 1, (short) 1)))
                    .all()
                    .get();
        }
        kafka.send(new ProducerRecord<>("legacy", reading("topic", 1)));
        inputs.writeMeters(1);
        sites.answer("unknown", 404);
        project.environment.put("WAIT", "30s");
        Child producer = millrace.onData("producer", "meters.yaml");
        Child processor = millrace.onData("processor", "meters.yaml");
        try (Child sink = millrace.onData("sink", "meters.yaml")) {
            producer.awaitThat(ingest::isListening);
            fillTables(sink);
        }
        fillBatches(processor);
        try (KafkaProducer<String, String> blocker = openTransaction()) {
            fillState(processor, blocker);
            processor.close();
            blocker.abortTransaction();
        }
        producer.close();
        project.environment.remove("WAIT");
        fillRawTopic();
        assertThat(List.of("a", "c", "d", "j", "k")).allMatch(kind -> hasEntry("meters", kind));
    }

    private void fillTables(Child sink) {
        post(reading("types", 1, EVERY_TYPE), reading("in-flight", 1), reading("held", 1));
        post(reading("folded", 1), reading("folded", 5, EVERY_TYPE), reading("gap", 1), reading("gap", 6));
        post(reading("restarted", 1), reading("restarted", 2), reading("restarted", 1, "'boot':2"));
        post(reading("replayed-to-batch", 1, "'site':'unknown'"), reading("replayed-to-raw", 1, "'site':'unknown'"));
        post(reading("replayed-later", 1, "'site':'unknown'"));
        postRejects("stored");
        sink.awaitThat(() -> database.count("millrace_gaps") == 2
                && database.count("readings where meter = 'restarted'") == 3
                && database.count("millrace_rejects where key = 'stored'") == 6);
        // The journal is folded once enough commits have changed the same keys.
        for (int round = 1; !hasEntry("meters", "kfolded") || isInJournal("folded"); round++) {
            int seq = round;
            post(IntStream.range(0, BUSY_KEYS)
                    .mapToObj(key -> reading("busy-" + key, seq, "'note':'skip'"))
                    .toArray(String[]::new));
            sink.awaitThat(() -> skipped() == (long) BUSY_KEYS * seq);
        }
    }

    private long skipped() {
        return Long.parseLong(database.value("select sum(skipped) from millrace_offsets"));
    }

    private void postRejects(String meter) {
        post(
                reading(meter, 1, "'level':'high'"),
                reading(meter, 2, "'level':101"),
                reading(meter, 3, "'site':'refused'"),
                reading(meter, 4, "'note':'fail'"),
                reading(meter, 5, "'note':'forbidden'"),
                reading(meter, 6),
                reading(meter, 6),
                "{'meter':'" + meter + "-unnumbered'}");
    }

    private void fillBatches(Child processor) {
        sites.answer("unknown", 200);
        replay("replayed-to-batch");
        post(reading("types", 2, EVERY_TYPE), reading("gap", 3));
        postRejects("batched");
        processor.awaitThat(() -> kafka.read("meters.enriched").stream()
                        .filter(row -> List.of("replayed-to-batch", "types", "gap", "batched")
                                .contains(row.key()))
                        .count()
                == 1 + 2 + 3 + 2);
    }

    private void fillState(Child processor, KafkaProducer<String, String> blocker) throws Exception {
        sites.stall("slow");
        sites.stall("brief");
        post(
                reading("held", 3, EVERY_TYPE),
                reading("held", 5),
                reading("in-flight", 3),
                reading("in-flight-first", 1, "'site':'slow'"),
                reading("in-flight-first", 2),
                reading("finished", 1, "'site':'brief'"));
        processor.awaitThat(() -> isStored("in-flight") && isStored("held"));
        post(reading("in-flight", 2, "'site':'slow'"));
        sites.answer("brief", 200);
        processor.awaitThat(() -> hasEntry("meters", "d"));
        // A message with no key, in the wrong partition. What is forwarded lands behind the block.
        block(blocker, RAW, 0);
        kafka.send(new ProducerRecord<>(RAW, 1, null, reading("forwarded", 1)));
        processor.awaitThat(() -> unreadKinds(RAW).contains(FORWARDED));
        block(blocker, RAW, 1);
        processor.awaitThat(() -> unreadKinds(RAW).contains(TICK));
        assertThat(isStored("held")).as("the machine was quick enough").isTrue();
    }

    private void fillRawTopic() throws Exception {
        replay("replayed-to-raw");
        inputs.writeMeters(2);
        kafka.send(new ProducerRecord<>("legacy", reading("topic", 2)));
        kafka.send(new ProducerRecord<>("legacy", "deleted", null));
        kafka.send(new ProducerRecord<>(RAW, "client", reading("client", 2)));
        kafka.send(new ProducerRecord<>(RAW, "client", reading("client", 1)));
        kafka.send(new ProducerRecord<>(RAW, "client", null));
        try (Child producer = millrace.onData("producer", "meters.yaml")) {
            producer.awaitThat(ingest::isListening);
            post(reading("too-large", 2, "'note':'" + "y".repeat(3000) + "'"));
            postRejects("unread");
            // The topic, the page and the last of the files have been read again.
            producer.awaitThat(() -> kafka.read(RAW).stream()
                    .filter(message -> message.value() != null)
                    .map(ConsumerRecord::value)
                    .collect(Collectors.joining())
                    .transform(all -> all.contains(reading("topic", 2))
                            && all.contains(reading("changed-page", 2))
                            && all.contains("headless|3|")));
        }
        assertThat(unreadKinds(RAW)).contains(PACK, UNUSABLE, FORWARDED, TICK, STARTED);
    }

    private void post(String... records) {
        assertThat(ingest.post(String.join("\n", records)).statusCode()).isEqualTo(200);
    }

    private void replay(String key) {
        assertThat(millrace.onData("rejects", "meters.yaml", "--replay", "--key", key)
                        .result())
                .isEqualTo("replayed 1");
    }

    private KafkaProducer<String, String> openTransaction() {
        KafkaProducer<String, String> producer =
                kafka.producer(Map.of("transactional.id", "blocker", "transaction.timeout.ms", 600_000));
        producer.initTransactions();
        producer.beginTransaction();
        return producer;
    }

    /** The processor reads nothing that follows a message of an open transaction, not even its own ticks. */
    private void block(KafkaProducer<String, String> transaction, String topic, int partition) throws Exception {
        blockedAt.put(
                topic + "-" + partition,
                transaction
                        .send(new ProducerRecord<>(topic, partition, null, "aborted"))
                        .get()
                        .offset());
    }

    private Set<Integer> unreadKinds(String topic) {
        return kafka.read(topic, "read_uncommitted").stream()
                .filter(message ->
                        message.offset() > blockedAt.getOrDefault(topic + "-" + message.partition(), Long.MAX_VALUE))
                .map(message -> message.headers().lastHeader("millrace"))
                .filter(header -> header != null)
                .map(Header::value)
                .map(header -> header[1] / 2) // Avro doubles a small number.
                .collect(Collectors.toSet());
    }

    private boolean hasEntry(String pipeline, String prefix) {
        return !entries(pipeline, prefix).isEmpty();
    }

    private boolean isInJournal(String key) {
        return entries("meters", "j").stream().anyMatch(page -> page.contains(key));
    }

    private boolean isStored(String key) {
        return entries("meters", "c").stream().anyMatch(chunk -> chunk.contains('"' + key + '"'));
    }

    /** The values in a processor's state whose keys start so. */
    private List<String> entries(String pipeline, String prefix) {
        Map<String, String> entries = new HashMap<>();
        kafka.read(pipeline + ".processor-state-changelog").stream()
                .filter(entry -> entry.key().startsWith(prefix))
                .forEach(entry -> entries.compute(entry.partition() + entry.key(), (key, old) -> entry.value()));
        return List.copyOf(entries.values());
    }
}
