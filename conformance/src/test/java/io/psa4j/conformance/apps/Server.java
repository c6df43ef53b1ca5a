package io.psa4j.conformance.apps;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslHandler;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.logging.Level;
import java.util.logging.Logger;
import javax.net.ssl.SSLPeerUnverifiedException;
import javax.net.ssl.SSLSession;
import org.apache.catalina.Context;
import org.apache.catalina.LifecycleException;
import org.apache.catalina.connector.Connector;
import org.apache.catalina.startup.Tomcat;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.util.Callback;
import org.eclipse.jetty.util.ssl.SslContextFactory;

/** An HTTPS server on loopback, in this JVM. It answers with the name that the client proved. */
public record Server(int port, AutoCloseable stop) implements Closeable {
  private static final Logger TOMCAT_LOG = Logger.getLogger("org.apache");

  public static Server tomcat(Connector connector, Path folder) throws LifecycleException {
    TOMCAT_LOG.setLevel(Level.SEVERE);
    Tomcat tomcat = new Tomcat();
    tomcat.setBaseDir(folder.toString());
    connector.setPort(0);
    connector.setProperty("address", Https.HOST);
    connector.setThrowOnFailure(true);
    tomcat.setConnector(connector);
    Context context = tomcat.addContext("", null);
    Tomcat.addServlet(context, "name", new ClientNameServlet()).addMapping("/");
    tomcat.start();
    return new Server(
        connector.getLocalPort(),
        () -> {
          tomcat.stop();
          tomcat.destroy();
        });
  }

  public static Server jetty(SslContextFactory.Server tls) throws Exception {
    var jetty = new org.eclipse.jetty.server.Server();
    ServerConnector connector = new ServerConnector(jetty, 1, 1, tls);
    connector.setHost(Https.HOST);
    jetty.addConnector(connector);
    jetty.setHandler(
        new Handler.Abstract() {
          @Override
          public boolean handle(Request request, Response response, Callback callback) {
            var connection = request.getConnectionMetaData().getConnection();
            SSLSession session = connection.getEndPoint().getSslSessionData().sslSession();
            Content.Sink.write(response, true, clientOf(session), callback);
            return true;
          }
        });
    jetty.start();
    return new Server(connector.getLocalPort(), jetty::stop);
  }

  public static Server netty(SslContext tls) throws InterruptedException {
    EventLoopGroup loop = new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory());
    Channel listener =
        new ServerBootstrap()
            .group(loop)
            .channel(NioServerSocketChannel.class)
            .childHandler(
                new ChannelInitializer<Channel>() {
                  @Override
                  protected void initChannel(Channel channel) {
                    channel
                        .pipeline()
                        .addLast(
                            tls.newHandler(channel.alloc()),
                            new HttpServerCodec(),
                            new NettyHandler());
                  }
                })
            .bind(Https.HOST, 0)
            .sync()
            .channel();
    return new Server(
        ((InetSocketAddress) listener.localAddress()).getPort(),
        () -> loop.shutdownGracefully(0, 1, TimeUnit.MINUTES).syncUninterruptibly());
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The client sees what came of each.
  private static final class NettyHandler extends SimpleChannelInboundHandler<HttpRequest> {
    @Override
    protected void channelRead0(ChannelHandlerContext context, HttpRequest request) {
      String name = clientOf(context.pipeline().get(SslHandler.class).engine().getSession());
      var response =
          new DefaultFullHttpResponse(
              HttpVersion.HTTP_1_1, HttpResponseStatus.OK, Unpooled.copiedBuffer(name, UTF_8));
      HttpUtil.setContentLength(response, response.content().readableBytes());
      context.writeAndFlush(response).addListener(ChannelFutureListener.CLOSE);
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable failedHandshake) {
      context.close();
    }
  }

  /** It does not throw, so that only the handshake can turn a client away. */
  private static String clientOf(SSLSession session) {
    try {
      return session.getPeerPrincipal().getName();
    } catch (SSLPeerUnverifiedException e) {
      return "nobody";
    }
  }

  @Override
  public void close() throws IOException {
    try {
      stop.close();
    } catch (Exception e) {
      throw new IOException(e);
    }
  }
}
