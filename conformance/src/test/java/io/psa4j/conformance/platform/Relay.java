package io.psa4j.conformance.platform;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * A network between the store and its server, on loopback, that a test can break.
 *
 * <p>A cut is one step under this object's lock. The client reconnects as soon as its first socket
 * closes, and that connection must not fall to the same cut.
 */
final class Relay implements AutoCloseable {
  private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
  private final int serverPort;
  private final Set<Socket> sockets = new HashSet<>();
  private int messagesLeft = -1;
  private boolean down;
  private boolean silent;

  Relay(Postgres server) throws IOException {
    serverPort = server.port;
    background(this::accept);
  }

  String url(String database) {
    return Postgres.url(listener.getLocalPort(), database);
  }

  /** Drops every connection, and every new one while {@code down}. */
  synchronized void cut(boolean stayDown) {
    down = stayDown;
    messagesLeft = -1;
    List.copyOf(sockets).forEach(this::drop);
  }

  /** Holds back every message, or lets them flow again. */
  synchronized void silence(boolean on) {
    silent = on;
    notifyAll();
  }

  /** Lets this many requests and answers pass, and loses the next with every connection. */
  synchronized void cutAfter(int messages) {
    messagesLeft = messages;
  }

  /** Calls off a cut, and returns whether it had not yet come. */
  synchronized boolean spare() {
    boolean pending = messagesLeft >= 0;
    messagesLeft = -1;
    return pending;
  }

  private void accept() throws IOException {
    while (true) {
      connect(listener.accept());
    }
  }

  private synchronized void connect(Socket client) throws IOException {
    if (down) {
      client.close();
      return;
    }
    Socket server = new Socket(InetAddress.getLoopbackAddress(), serverPort);
    sockets.addAll(List.of(client, server));
    background(() -> pump(client, server));
    background(() -> pump(server, client));
  }

  /** Counts a message, unless it was read from a connection that has since been cut. */
  private synchronized boolean passes(Socket from) throws IOException {
    try {
      while (silent) {
        wait();
      }
    } catch (InterruptedException e) {
      throw new IOException(e);
    }
    if (sockets.contains(from) && messagesLeft >= 0 && messagesLeft-- == 0) {
      cut(false);
    }
    return sockets.contains(from);
  }

  private void pump(Socket from, Socket to) throws IOException {
    try {
      to.setTcpNoDelay(true);
      byte[] buffer = new byte[1 << 16];
      for (int count; (count = from.getInputStream().read(buffer)) > 0 && passes(from); ) {
        to.getOutputStream().write(buffer, 0, count);
      }
    } finally {
      drop(from);
      drop(to);
    }
  }

  private synchronized void drop(Socket socket) {
    sockets.remove(socket);
    try {
      socket.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private interface Task {
    void run() throws IOException;
  }

  private static void background(Task task) {
    Thread thread =
        new Thread(
            () -> {
              try {
                task.run();
              } catch (IOException e) {
                // Closing its socket is how a task is ended.
              }
            });
    thread.setDaemon(true);
    thread.start();
  }

  @Override
  public void close() throws IOException {
    listener.close();
    cut(true);
  }
}
