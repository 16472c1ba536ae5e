package dev.millrace.producer.tcp;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.millrace.formats.InputWarnings;
import dev.millrace.producer.publish.TransactionalPublisher;
import dev.millrace.producer.source.Certificates;
import dev.millrace.producer.source.Listener;
import dev.millrace.runtime.CauseChain;
import dev.millrace.runtime.DaemonThreads;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.pipeline.RecordSpec;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.group.ChannelGroup;
import io.netty.channel.group.DefaultChannelGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.timeout.IdleStateHandler;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Accepts connections that send a record a line. One thread serves them all. */
@SuppressWarnings("FutureReturnValueIgnored") // Nothing is left to do if closing fails.
public final class TcpListener implements Listener {
    private static final Logger LOG = LoggerFactory.getLogger(TcpListener.class);

    /** A connection can be one read ahead of Kafka, so this times the connections bounds the memory beyond the publisher's. */
    private static final int READ_BYTES = 8 * 1024;

    private static final Duration TIME_TO_READ_WHAT_HAS_ARRIVED = Duration.ofMillis(500);
    private static final Duration TIME_TO_DRAIN = Duration.ofMillis(2500);

    private final EventLoopGroup loop =
            new MultiThreadIoEventLoopGroup(1, new DaemonThreads("tcp"), NioIoHandler.newFactory());
    private final ChannelGroup connections = new DefaultChannelGroup(loop.next());
    private final Channel server;
    private boolean reportedFull;

    public TcpListener(TcpSpec source, RecordSpec record, TransactionalPublisher publisher, Warnings warnings) {
        InputWarnings ofSource = InputWarnings.oncePer("tcp " + source.address(), warnings);
        SslContext tls = source.tls() == null ? null : Certificates.context(source.tls());
        ChannelFuture bound = new ServerBootstrap()
                .group(loop)
                .channel(NioServerSocketChannel.class)
                .option(ChannelOption.SO_BACKLOG, 4096)
                .childOption(ChannelOption.AUTO_READ, false)
                .childOption(ChannelOption.ALLOW_HALF_CLOSURE, true)
                .childOption(ChannelOption.SO_KEEPALIVE, true)
                .childOption(ChannelOption.RECVBUF_ALLOCATOR, new AdaptiveRecvByteBufAllocator(256, 1024, READ_BYTES))
                .childHandler(new ChannelInitializer<SocketChannel>() {
                    @Override
                    protected void initChannel(SocketChannel channel) {
                        if (!admits(channel, source.maxConnections())) {
                            return;
                        }
                        channel.pipeline()
                                .addLast(new IdleStateHandler(
                                        source.idleTimeout().toMillis(), 0, 0, MILLISECONDS));
                        if (tls != null) {
                            channel.pipeline().addLast(tls.newHandler(channel.alloc()));
                        }
                        channel.pipeline().addLast(new TcpConnection(source, record, publisher, channel, ofSource));
                    }
                })
                .bind(source.address().host(), source.address().port())
                .awaitUninterruptibly();
        if (!bound.isSuccess()) {
            loop.shutdownGracefully();
            throw new MillraceException(
                    source.location() + ": cannot listen on " + source.address() + ": "
                            + CauseChain.of(bound.cause()).rootMessage(),
                    bound.cause());
        }
        server = bound.channel();
        LOG.info(
                "listening at tcp://{}",
                source.address().withPort(((InetSocketAddress) server.localAddress()).getPort()));
    }

    private boolean admits(Channel channel, int limit) {
        if (connections.size() < limit) {
            reportedFull = false;
            return connections.add(channel);
        }
        if (!reportedFull) {
            LOG.warn("there are {} connections, so more are turned away (max_connections)", limit);
            reportedFull = true;
        }
        channel.close();
        return false;
    }

    @Override
    public void close() {
        server.close().awaitUninterruptibly();
        connections.newCloseFuture().awaitUninterruptibly(TIME_TO_READ_WHAT_HAS_ARRIVED.toMillis());
        loop.execute(() -> connections.forEach(
                channel -> Optional.ofNullable(channel.pipeline().get(TcpConnection.class))
                        .ifPresent(connection -> connection.end(false))));
        connections.newCloseFuture().awaitUninterruptibly(TIME_TO_DRAIN.toMillis());
        loop.shutdownGracefully(0, 0, MILLISECONDS);
    }
}
