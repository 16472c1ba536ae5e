package dev.millrace.cli;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.AppenderBase;
import ch.qos.logback.core.spi.ContextAwareBase;
import dev.millrace.schemas.field.Json;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import org.slf4j.Logger;

/**
 * Sends logs to standard error. Libraries say nothing unless {@code MILLRACE_LOG} gives them a level, since Millrace
 * reports in its own words whatever matters. Public only because Logback finds it as a service.
 */
public final class Logging extends ContextAwareBase implements Configurator {
    static final boolean IS_JSON = "json".equalsIgnoreCase(System.getenv("MILLRACE_LOG_FORMAT"));

    private static final DateTimeFormatter TIME =
            DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSS'Z'").withZone(ZoneOffset.UTC);

    /** Made by Logback. */
    public Logging() {}

    @Override
    public ExecutionStatus configure(LoggerContext logs) {
        Level libraries = Level.toLevel(System.getenv("MILLRACE_LOG"), Level.OFF);
        AppenderBase<ILoggingEvent> appender = new AppenderBase<>() {
            @Override
            protected void append(ILoggingEvent event) {
                Terminal.say(IS_JSON ? json(event) : plain(event));
            }
        };
        appender.start();
        logs.getLogger(Logger.ROOT_LOGGER_NAME).addAppender(appender);
        logs.getLogger(Logger.ROOT_LOGGER_NAME)
                .setLevel(libraries.isGreaterOrEqual(Level.INFO) ? libraries : Level.INFO);
        logs.getLogger("dev.millrace").setLevel(libraries.isGreaterOrEqual(Level.INFO) ? Level.INFO : Level.DEBUG);
        java.util.logging.LogManager.getLogManager().reset();
        return ExecutionStatus.DO_NOT_INVOKE_NEXT_IF_ANY;
    }

    private static String plain(ILoggingEvent event) {
        String source = event.getLoggerName().startsWith("dev.millrace") ? "" : event.getLoggerName() + ": ";
        String trace =
                event.getThrowableProxy() == null ? "" : "\n" + ThrowableProxyUtil.asString(event.getThrowableProxy());
        return "%s %-5s %s%s%s"
                .formatted(
                        TIME.format(event.getInstant()),
                        event.getLevel(),
                        source,
                        Terminal.harmless(event.getFormattedMessage()),
                        trace);
    }

    private static String json(ILoggingEvent event) {
        return Json.write(out -> {
            out.writeStartObject()
                    .writeStringProperty("time", TIME.format(event.getInstant()))
                    .writeStringProperty("level", event.getLevel().toString())
                    .writeStringProperty("logger", event.getLoggerName())
                    .writeStringProperty("message", event.getFormattedMessage());
            if (event.getThrowableProxy() != null) {
                out.writeStringProperty("trace", ThrowableProxyUtil.asString(event.getThrowableProxy()));
            }
            out.writeEndObject();
        });
    }
}
