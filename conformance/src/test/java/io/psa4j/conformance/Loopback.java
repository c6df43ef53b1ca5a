package io.psa4j.conformance;

import java.io.IOException;
import java.net.InetAddress;
import java.util.concurrent.FutureTask;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLServerSocket;
import javax.net.ssl.SSLSession;
import javax.net.ssl.SSLSocket;

/** One byte there and back over TLS. For child JVMs; it uses only the JDK. */
public final class Loopback {
  private Loopback() {}

  static SSLServerSocket listen(SSLContext context) throws IOException {
    return (SSLServerSocket)
        context.getServerSocketFactory().createServerSocket(0, 0, InetAddress.getLoopbackAddress());
  }

  static SSLSession answer(SSLServerSocket server) throws IOException {
    try (SSLSocket socket = (SSLSocket) server.accept()) {
      int request = socket.getInputStream().read();
      if (request >= 0) {
        socket.getOutputStream().write(request + 1);
      }
      return socket.getSession();
    }
  }

  static SSLSession call(SSLContext context, int port, String protocol) throws IOException {
    try (SSLSocket socket =
        (SSLSocket)
            context.getSocketFactory().createSocket(InetAddress.getLoopbackAddress(), port)) {
      socket.setEnabledProtocols(new String[] {protocol});
      socket.getOutputStream().write(1);
      if (socket.getInputStream().read() != 2) {
        throw new IOException("The server did not answer.");
      }
      return socket.getSession();
    }
  }

  /** Returns the protocol and the names that each side proved to the other. */
  public static String authenticateBothSides(SSLContext context, String protocol) throws Exception {
    try (SSLServerSocket server = listen(context)) {
      server.setNeedClientAuth(true);
      FutureTask<SSLSession> serving = new FutureTask<>(() -> answer(server));
      Thread thread = new Thread(serving);
      thread.setDaemon(true);
      thread.start();
      SSLSession client = call(context, server.getLocalPort(), protocol);
      return "%s server %s client %s"
          .formatted(
              client.getProtocol(), client.getPeerPrincipal(), serving.get().getPeerPrincipal());
    }
  }
}
