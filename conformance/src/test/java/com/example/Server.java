package com.example;

import java.io.FileInputStream;
import java.net.InetAddress;
import java.security.KeyStore;
import java.util.concurrent.FutureTask;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManagerFactory;

/**
 * The manual's {@code app.jar}: a program that knows nothing of psa4j. It serves one handshake with
 * the JVM's default context, to a client that trusts the certificates in the same key store.
 */
public final class Server {
  private Server() {}

  public static void main(String[] arguments) throws Exception {
    InetAddress host = InetAddress.getLoopbackAddress();
    try (var server =
            SSLContext.getDefault().getServerSocketFactory().createServerSocket(0, 0, host);
        var client =
            (SSLSocket) trusting().getSocketFactory().createSocket(host, server.getLocalPort());
        var served = (SSLSocket) server.accept()) {
      var serving = new FutureTask<>(served::getSession);
      new Thread(serving).start();
      client.startHandshake();
      serving.get();
      System.out.println("Served as " + client.getSession().getPeerPrincipal());
    }
  }

  private static SSLContext trusting() throws Exception {
    KeyStore keys =
        KeyStore.getInstance(System.getProperty("javax.net.ssl.keyStoreType", "PKCS12"));
    String name = System.getProperty("javax.net.ssl.keyStore");
    try (var in = name.equals("NONE") ? null : new FileInputStream(name)) {
      keys.load(
          in,
          System.getProperty("javax.net.ssl.keyStorePassword", System.getenv("PSA_PASSWORD"))
              .toCharArray());
    }
    TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(keys);
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(null, trust.getTrustManagers(), null);
    return context;
  }
}
