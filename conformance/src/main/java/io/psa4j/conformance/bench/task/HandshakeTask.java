package io.psa4j.conformance.bench.task;

import static javax.net.ssl.SSLEngineResult.HandshakeStatus.NOT_HANDSHAKING;

import io.psa4j.conformance.bench.task.Work.Operation;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.Provider;
import java.security.Security;
import java.security.cert.Certificate;
import java.util.List;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;

/** A full TLS 1.3 handshake with a P-256 certificate. Both sides run in memory on one thread. */
public final class HandshakeTask implements Task {
  private static final String PROTOCOL = "TLSv1.3";

  @Override
  public void prepare(Fixtures fixtures, Contender contender) throws Exception {
    store(fixtures, contender);
    if (contender == Contender.PSA) {
      Contender.requireANativeLibrary();
    }
  }

  private static Path store(Fixtures fixtures, Contender contender) throws Exception {
    List<Identity> server = List.of(fixtures.identity(Sample.P256));
    return contender.isOurs()
        ? fixtures.once("tls", home -> LargeStores.importInto(home, server, 0))
        : fixtures.once(
            "tls.p12", file -> LargeStores.fill(KeyStore.getInstance("PKCS12"), server, file));
  }

  @Override
  public Work open(Fixtures fixtures, Contender contender) throws Exception {
    Certificate certificate = fixtures.identity(Sample.P256).certificate();
    KeyStore keys = LargeStores.open(store(fixtures, contender), contender);
    Provider provider = keys.getProvider();
    if (contender.isOurs()) {
      Work.expect(Security.insertProviderAt(provider, 1) == 1, "psa4j to stand first");
    }
    return new Work() {
      @Override
      public Operation newOperation() throws Exception {
        Handshake handshake = new Handshake(keys, certificate);
        handshake.run();
        handshake.check();
        return handshake;
      }

      @Override
      public void close() {
        if (contender.isOurs()) {
          Security.removeProvider(provider.getName());
        }
      }
    };
  }

  private static final class Handshake implements Operation {
    private static final int MOST_TURNS = 100;

    private final Certificate certificate;
    private final SSLContext clients = SSLContext.getInstance(PROTOCOL);
    private final SSLContext servers = SSLContext.getInstance(PROTOCOL);
    private final ByteBuffer toClient = ByteBuffer.allocate(1 << 16);
    private final ByteBuffer toServer = ByteBuffer.allocate(1 << 16);
    private final ByteBuffer received = ByteBuffer.allocate(1 << 16);
    private final ByteBuffer nothing = ByteBuffer.allocate(0);
    private SSLEngine client;
    private long started;

    Handshake(KeyStore keys, Certificate certificate) throws Exception {
      this.certificate = certificate;
      KeyManagerFactory identity = KeyManagerFactory.getInstance("PKIX");
      identity.init(keys, Fixtures.PASSWORD.toCharArray());
      servers.init(identity.getKeyManagers(), new TrustManager[0], null);
      KeyStore trusted = KeyStore.getInstance("PKCS12");
      trusted.load(null, null);
      trusted.setCertificateEntry("server", certificate);
      TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
      trust.init(trusted);
      clients.init(null, trust.getTrustManagers(), null);
      client = clients.createSSLEngine();
    }

    @Override
    public Object run() throws SSLException {
      started = System.currentTimeMillis();
      // A client that knows no host name has no session to resume.
      client = clients.createSSLEngine();
      client.setUseClientMode(true);
      SSLEngine server = servers.createSSLEngine();
      server.setUseClientMode(false);
      client.beginHandshake();
      server.beginHandshake();
      for (int turn = 0; turn < MOST_TURNS; turn++) {
        boolean clientIsBusy = advance(client, toClient, toServer);
        boolean serverIsBusy = advance(server, toServer, toClient);
        if (!clientIsBusy && !serverIsBusy) {
          return client;
        }
      }
      throw new SSLException("The handshake does not end.");
    }

    /** Takes one step, and returns false if there was none left to take. */
    private boolean advance(SSLEngine engine, ByteBuffer in, ByteBuffer out) throws SSLException {
      switch (engine.getHandshakeStatus()) {
        case NEED_TASK -> engine.getDelegatedTask().run();
        case NEED_WRAP -> engine.wrap(nothing, out);
        default -> {
          if (in.position() == 0) {
            return engine.getHandshakeStatus() != NOT_HANDSHAKING;
          }
          engine.unwrap(in.flip(), received);
          in.compact();
        }
      }
      return true;
    }

    @Override
    public void check() throws SSLException {
      Work.expect(client.getSession().getProtocol().equals(PROTOCOL), PROTOCOL);
      Work.expect(
          client.getSession().getPeerCertificates()[0].equals(certificate),
          "the server's certificate");
      // A resumed session keeps the time of the one that it resumes.
      Work.expect(
          client.getSession().getCreationTime() >= started, "a new session, not a resumed one");
    }
  }
}
