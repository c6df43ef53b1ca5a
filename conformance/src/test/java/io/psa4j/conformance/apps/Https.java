package io.psa4j.conformance.apps;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.net.ConnectException;
import java.net.InetAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpTimeoutException;
import java.security.KeyStore;
import java.security.KeyStore.PrivateKeyEntry;
import java.security.cert.Certificate;
import java.time.Duration;
import java.util.List;
import javax.net.ssl.SNIHostName;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;

/** Calls a server on loopback that answers with its client's name. */
public final class Https {
  static final String HOST = "127.0.0.1";

  /** A second key for the server, which the clients made here trust as well. */
  public static final PrivateKeyEntry NEXT = Identities.selfSigned("next", "EC");

  private Https() {}

  /** Returns the names that the two sides proved to each other. */
  static String call(HttpClient client, int port) throws Exception {
    HttpResponse<String> response =
        client.send(
            HttpRequest.newBuilder(URI.create("https://" + HOST + ":" + port + "/"))
                .timeout(Duration.ofMinutes(5))
                .build(),
            HttpResponse.BodyHandlers.ofString());
    assertThat(response.statusCode()).isEqualTo(200);
    return response.sslSession().orElseThrow().getPeerPrincipal() + " serves " + response.body();
  }

  /** Makes a full handshake, as a new client with the JDK's own copy of the client's key. */
  public static String call(int port) throws Exception {
    return call(client(Identities.holding(Site.CLIENT)), port);
  }

  public static void assertRefusesAClientWithoutCertificate(int port) throws Exception {
    HttpClient anonymous = client(Identities.holding());
    assertThatIOException()
        .isThrownBy(() -> call(anonymous, port))
        .isNotInstanceOfAny(ConnectException.class, HttpTimeoutException.class);
  }

  /**
   * Makes a full handshake with a server, under a name if there is one, and returns its
   * certificate.
   */
  public static Certificate handshake(int port, String name, KeyStore trusted) throws Exception {
    try (SSLSocket socket =
        (SSLSocket)
            Identities.context(Identities.holding(), trusted)
                .getSocketFactory()
                .createSocket(InetAddress.getLoopbackAddress(), port)) {
      SSLParameters parameters = socket.getSSLParameters();
      parameters.setServerNames(name.isEmpty() ? List.of() : List.of(new SNIHostName(name)));
      socket.setSSLParameters(parameters);
      socket.startHandshake();
      return socket.getSession().getPeerCertificates()[0];
    }
  }

  private static HttpClient client(KeyStore keys) throws Exception {
    return HttpClient.newBuilder()
        .sslContext(Identities.context(keys, Identities.trusting(Site.SERVER, NEXT)))
        .build();
  }
}
