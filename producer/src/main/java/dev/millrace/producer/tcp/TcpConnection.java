package dev.millrace.producer.tcp;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.millrace.formats.EncodingCheck;
import dev.millrace.formats.Frame;
import dev.millrace.formats.InputWarnings;
import dev.millrace.formats.LineReader;
import dev.millrace.producer.publish.SourceBatch;
import dev.millrace.producer.publish.TransactionalPublisher;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Reason;
import dev.millrace.schemas.pipeline.RecordSpec;
import dev.millrace.schemas.record.RawRecord;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.channel.socket.SocketChannel;
import io.netty.handler.timeout.IdleStateEvent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One client's connection. Only its event loop touches it.
 *
 * <ul>
 *   <li>The socket is read only while Kafka keeps up and the client reads its acknowledgements.
 *   <li>Each line that is not blank is acknowledged once, in order, after its commit.
 * </ul>
 */
@SuppressWarnings("FutureReturnValueIgnored") // A write that fails closes the channel, which is handled there.
final class TcpConnection extends SimpleChannelInboundHandler<ByteBuf> {
    private static final Logger LOG = LoggerFactory.getLogger(TcpConnection.class);

    private enum State {
        OPEN,
        /** Nothing more is taken. When all in hand is acknowledged, our side is shut. */
        ENDING,
        /** Closing with unread input would reset the connection, and could destroy acknowledgements on their way. */
        WAITING_FOR_CLIENT_TO_CLOSE
    }

    private final TcpSpec source;
    private final TransactionalPublisher publisher;
    private final SocketChannel channel;
    private final LineReader lines;
    private final EncodingCheck encoding;
    private final LineSplitter splitter;
    private List<Frame> frames = new ArrayList<>();
    private int linesToAcknowledge;
    private int uncommitted;
    private boolean cutOff;
    private State state = State.OPEN;

    TcpConnection(
            TcpSpec source,
            RecordSpec record,
            TransactionalPublisher publisher,
            SocketChannel channel,
            InputWarnings warnings) {
        this.source = source;
        this.publisher = publisher;
        this.channel = channel;
        this.lines = source.dialect()
                .lineReader(
                        channel.remoteAddress().getHostString() + ":"
                                + channel.remoteAddress().getPort(),
                        record.fields(),
                        warnings);
        this.encoding = EncodingCheck.ofMessages(warnings);
        this.splitter = new LineSplitter((int) source.maxLine().bytes(), this::line);
    }

    @Override
    public void channelActive(ChannelHandlerContext context) {
        proceed();
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, ByteBuf bytes) {
        if (state == State.OPEN) {
            splitter.accept(ByteBufUtil.getBytes(bytes));
        }
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext context) {
        submit();
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext context) {
        proceed();
    }

    private void line(byte[] line, long length, long number) {
        if (length > line.length) {
            frames.add(Frame.oversized(
                    new RawRecord(lines.origin(), number, Arrays.copyOf(line, Math.min(line.length, Frame.KEPT_BYTES))),
                    length,
                    source.maxLine(),
                    "max_line"));
        } else if (cutOff) {
            frames.add(new Frame(
                    new RawRecord(lines.origin(), number, line),
                    new Problem(
                            Reason.MALFORMED,
                            "the connection ended in the middle of the line" + Problem.ONLY_START_KEPT)));
        } else {
            lines.accept(line, number, frames::add);
        }
        linesToAcknowledge++;
    }

    private void submit() {
        if (linesToAcknowledge > 0) {
            frames.forEach(encoding::inspect);
            SourceBatch batch = new SourceBatch(frames);
            int count = linesToAcknowledge;
            frames = new ArrayList<>();
            linesToAcknowledge = 0;
            uncommitted++;
            // Asked for before the batch can complete, so that acknowledgements keep the batches' order.
            batch.committed().thenAcceptAsync(committed -> settled(committed, count), channel.eventLoop());
            publisher.add(batch);
        }
        proceed();
    }

    private void settled(boolean committed, int count) {
        uncommitted--;
        if (!committed) {
            channel.close();
        } else if (source.ack() != null) {
            channel.writeAndFlush(
                    Unpooled.wrappedBuffer((source.ack() + "\n").repeat(count).getBytes(US_ASCII)));
        }
        proceed();
    }

    private void proceed() {
        if (state == State.ENDING && uncommitted == 0) {
            state = State.WAITING_FOR_CLIENT_TO_CLOSE;
            channel.writeAndFlush(Unpooled.EMPTY_BUFFER)
                    .addListener(written ->
                            (channel.isInputShutdown() ? channel.close() : channel.shutdownOutput()).isDone());
        }
        // A connection with nothing in hand may always read once, so that none is starved by the others.
        if (state == State.WAITING_FOR_CLIENT_TO_CLOSE
                || (state == State.OPEN && channel.isWritable() && (uncommitted == 0 || !publisher.isFull()))) {
            channel.read();
        }
    }

    /** Takes no more lines. With {@code clean} the client has said that it is done, so its last line needs no end. */
    void end(boolean clean) {
        if (state == State.OPEN) {
            state = State.ENDING;
            cutOff = !clean;
            // A client that waits for acknowledgements will send a broken line again.
            if (clean || source.ack() == null) {
                splitter.endLine();
            }
            submit();
        }
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
        boolean clientIsDone = event instanceof ChannelInputShutdownEvent;
        if (clientIsDone || (event instanceof IdleStateEvent && uncommitted == 0)) {
            if (state == State.WAITING_FOR_CLIENT_TO_CLOSE || !clientIsDone) {
                channel.close();
            }
            end(clientIsDone);
        }
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        end(false);
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        if (cause instanceof MillraceException) {
            LOG.warn("closing a connection: {}", cause.getMessage());
        } else {
            LOG.debug("the connection from {} has failed", lines.origin().name(), cause);
        }
        channel.close();
    }
}
