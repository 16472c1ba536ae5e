package dev.millrace.producer.file;

import dev.millrace.formats.DialectReader;
import dev.millrace.producer.publish.SourcePositions;
import dev.millrace.producer.publish.TransactionalPublisher;
import dev.millrace.producer.source.Listener;
import dev.millrace.producer.source.SourceConnector;
import dev.millrace.runtime.Service;
import dev.millrace.runtime.ServiceContext;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.pipeline.RecordSpec;
import dev.millrace.schemas.pipeline.Section;
import dev.millrace.schemas.pipeline.Setting;
import dev.millrace.schemas.pipeline.SourceSpec;
import java.util.List;
import java.util.function.Consumer;

/** The {@code file} source. One reader serves all the entries, since a file may be renamed from one into another. */
public final class FileConnector implements SourceConnector {
    @Override
    public String key() {
        return "file";
    }

    @Override
    public List<String> settings() {
        return DialectReader.keysAnd("follow", "repeated");
    }

    @Override
    public SourceSpec read(Section source, Setting target, String pipeline, RecordSpec record) {
        if (target.text().equals("-")) {
            source.forbid("does not apply to standard input, which is read until it is closed", "follow");
            source.forbid("does not apply to standard input, which has no position", "repeated");
            return new StandardInputSpec(DialectReader.read(source), target.location());
        }
        target.filePath();
        return new FileSpec(
                target.text(),
                source.get("follow", Setting::flag, false),
                source.get("repeated", choice -> choice.choice(RepeatPolicy.class), RepeatPolicy.READ),
                DialectReader.read(source),
                target.location());
    }

    @Override
    public void check(Pipeline pipeline) {
        FileSource.check(pipeline);
    }

    @Override
    public List<Service> readers(ServiceContext context, TransactionalPublisher publisher, SourcePositions positions) {
        return List.of(new FileSource(context, publisher, positions));
    }

    @Override
    public void listen(ServiceContext context, TransactionalPublisher publisher, Consumer<Listener> started) {
        for (StandardInputSpec spec : context.pipeline().sources(StandardInputSpec.class)) {
            started.accept(new StandardInputSource(context, spec, publisher));
        }
    }
}
