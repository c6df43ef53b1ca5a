package io.psa4j.samples;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.psa4j.provider.PsaProvider;
import java.io.File;
import java.net.InetAddress;
import java.security.KeyStore;
import java.security.Security;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.Future;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManagerFactory;

/** Serves one TLS connection with a key from a PSA file. Only the provider line is psa4j's. */
public final class TlsFromKeyStore {
  private TlsFromKeyStore() {}

  /** Takes the path of a file that has a key pair. */
  public static void main(String[] arguments) throws Exception {
    Security.addProvider(new PsaProvider());

    KeyStore keys = KeyStore.getInstance(new File(arguments[0]), (char[]) null);
    KeyManagerFactory keyManagers = KeyManagerFactory.getInstance("PKIX");
    keyManagers.init(keys, new char[0]);
    TrustManagerFactory trustManagers = TrustManagerFactory.getInstance("PKIX");
    trustManagers.init(keys);
    SSLContext tls = SSLContext.getInstance("TLS");
    tls.init(keyManagers.getKeyManagers(), trustManagers.getTrustManagers(), null);

    InetAddress loopback = InetAddress.getLoopbackAddress();
    try (var server = tls.getServerSocketFactory().createServerSocket(0, 1, loopback);
        var client = tls.getSocketFactory().createSocket(loopback, server.getLocalPort());
        var accepted = server.accept()) {
      Future<byte[]> received =
          ForkJoinPool.commonPool().submit(() -> client.getInputStream().readNBytes(5));
      accepted.getOutputStream().write("hello".getBytes(UTF_8));
      System.out.println(
          new String(received.get(), UTF_8)
              + " over "
              + ((SSLSocket) client).getSession().getProtocol());
    }
  }
}
