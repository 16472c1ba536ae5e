package dev.millrace.producer.topic;

import dev.millrace.formats.DialectReader;
import dev.millrace.formats.Format;
import dev.millrace.producer.publish.SourcePositions;
import dev.millrace.producer.publish.TransactionalPublisher;
import dev.millrace.producer.source.SourceConnector;
import dev.millrace.runtime.Service;
import dev.millrace.runtime.ServiceContext;
import dev.millrace.schemas.pipeline.RecordSpec;
import dev.millrace.schemas.pipeline.Section;
import dev.millrace.schemas.pipeline.Setting;
import dev.millrace.schemas.pipeline.SourceSpec;
import java.util.List;

/** The {@code topic} source. */
public final class TopicConnector implements SourceConnector {
    @Override
    public String key() {
        return "topic";
    }

    @Override
    public List<String> settings() {
        return List.of("items");
    }

    @Override
    public SourceSpec read(Section source, Setting target, String pipeline, RecordSpec record) {
        return new TopicSpec(
                target.topicName(pipeline), DialectReader.read(source).withFormat(Format.JSON), target.location());
    }

    @Override
    public List<Service> readers(ServiceContext context, TransactionalPublisher publisher, SourcePositions positions) {
        return context.pipeline().sources(TopicSpec.class).stream()
                .<Service>map(spec -> new TopicSource(context, spec, publisher, positions))
                .toList();
    }
}
