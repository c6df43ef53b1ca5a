package io.psa4j.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.Status;
import io.psa4j.cli.common.Input;
import io.psa4j.cli.common.Terminal;
import io.psa4j.cli.keytool.Keytool;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.internal.operator.Password;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import io.psa4j.provider.PsaKeys;
import io.psa4j.provider.PsaProvider;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.Reader;
import java.io.StringWriter;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.Security;
import java.security.Signature;
import java.security.SignatureException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSession;
import javax.net.ssl.TrustManagerFactory;

/**
 * The main job from end to end. Each step is real, and one that does not go as told fails the run.
 */
final class Demo {
  private static final String ALIAS = "server";

  private final Path folder;
  private final Path file;
  private final Path settingsFile;
  private final PrintWriter out;
  private final char[] password = UUID.randomUUID().toString().toCharArray();

  Demo(Path folder, PrintWriter out) {
    this.folder = folder;
    this.file = folder.resolve("server.psa");
    this.settingsFile = folder.resolve("psa.properties");
    this.out = out;
  }

  void run() throws IOException, GeneralSecurityException, InterruptedException {
    // Stated in full, so that nothing comes from the user's own settings or touches their store.
    Files.write(
        settingsFile,
        List.of(
            "psa.store=store",
            "psa.protectedStore=protected",
            "psa.anchor=anchor",
            "psa.fileAnchor=anchor",
            "psa.rootKey=password",
            "psa.export=deny",
            "psa.clientId=-1",
            "psa.quota=none",
            "psa.recoveryCopy=true",
            "psa.strictAnchor=false",
            "psa.retention=30d"));
    Security.addProvider(new PsaProvider(Settings.load(settingsFile)));
    try {
      out.println("1. The JDK's keytool generates a key in a sealed file.");
      keytool(
          "-genkeypair -alias server -keyalg EC -groupname secp256r1 -dname CN=localhost -ext"
              + " san=ip:127.0.0.1");
      KeyStore keys = KeyStore.getInstance(file.toFile(), password);
      PrivateKey key = (PrivateKey) keys.getKey(ALIAS, null);
      out.println(
          "   "
              + key.getAlgorithm()
              + " key '"
              + ALIAS
              + "' is in "
              + file.getFileName()
              + " ("
              + Files.size(file)
              + " bytes, all encrypted).");

      out.println("2. JSSE serves TLS with it on loopback.");
      serve(keys);

      out.println("3. Exporting the key.");
      out.println("   getEncoded() returns " + Arrays.toString(key.getEncoded()) + ".");
      expectRefusal(Status.NOT_PERMITTED, () -> PsaCrypto.create().exportKey((PsaKey) key));

      out.println(
          "4. Using a key against its policy: SHA-384 with a copy that may sign only with"
              + " SHA-256.");
      signAgainstPolicy(keys, key);

      out.println("5. Opening an older copy of the store, after keytool has added a key.");
      byte[] older = Files.readAllBytes(file);
      keytool("-genseckey -alias session -keyalg AES -keysize 256");
      Files.write(file, older);
      expectRefusal(
          Status.CORRUPTION_DETECTED, () -> KeyStore.getInstance(file.toFile(), password));

      out.println(
          "6. Deleting a key from the live store, as a framework may, and bringing it back.");
      deleteAndUndelete(keys, key);
      out.println("Done: one request served, three refusals, and a deleted key brought back.");
    } finally {
      Security.removeProvider(PsaProvider.NAME);
    }
  }

  private void keytool(String command) throws IOException, InterruptedException {
    String line = command + " -keystore " + file.getFileName() + " -storetype PSA";
    out.println("   $ psa keytool " + line);
    String passwords = " -storepass:env PSA_PASSWORD -keypass:env PSA_PASSWORD -J-Xmx128m";
    ProcessBuilder builder = Keytool.process(settingsFile, List.of((line + passwords).split(" ")));
    builder.environment().put(Password.VARIABLE, new String(password));
    Process process = builder.directory(folder.toFile()).redirectErrorStream(true).start();
    process.getOutputStream().close();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    if (process.waitFor() != 0) {
      throw new IOException("keytool failed: " + output.strip());
    }
  }

  private void serve(KeyStore keys)
      throws IOException, GeneralSecurityException, InterruptedException {
    KeyManagerFactory keyManagers = KeyManagerFactory.getInstance("PKIX");
    keyManagers.init(keys, password);
    TrustManagerFactory trustManagers = TrustManagerFactory.getInstance("PKIX");
    trustManagers.init(keys);
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(keyManagers.getKeyManagers(), trustManagers.getTrustManagers(), null);

    HttpsServer server =
        HttpsServer.create(
            new InetSocketAddress(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}), 0), 0);
    server.setHttpsConfigurator(new HttpsConfigurator(context));
    server.createContext(
        "/",
        exchange -> {
          byte[] body = "Hello from a key that cannot leave.".getBytes(UTF_8);
          exchange.sendResponseHeaders(200, body.length);
          try (OutputStream response = exchange.getResponseBody()) {
            response.write(body);
          }
        });
    server.start();
    try {
      SSLParameters tls13 = new SSLParameters();
      tls13.setProtocols(new String[] {"TLSv1.3"});
      URI uri = URI.create("https://127.0.0.1:" + server.getAddress().getPort() + "/");
      HttpResponse<String> response =
          HttpClient.newBuilder()
              .sslContext(context)
              .sslParameters(tls13)
              .proxy(HttpClient.Builder.NO_PROXY)
              .build()
              .send(
                  HttpRequest.newBuilder(uri).timeout(Duration.ofMinutes(1)).build(),
                  HttpResponse.BodyHandlers.ofString());
      SSLSession session = response.sslSession().orElseThrow();
      out.println(
          "   GET " + uri + " over " + session.getProtocol() + ", " + session.getCipherSuite());
      out.println("   " + response.statusCode() + " " + response.body());
    } finally {
      server.stop(0);
    }
  }

  private void signAgainstPolicy(KeyStore keys, PrivateKey key) throws GeneralSecurityException {
    KeyAttributes policy =
        KeyAttributes.empty()
            .withUsage(KeyUsage.SIGN_MESSAGE)
            .withAlgorithm(Algorithm.ecdsa(Algorithm.SHA_256));
    PrivateKey narrowed = PsaKeys.privateKey(PsaCrypto.create().copyKey((PsaKey) key, policy));
    sign(narrowed, keys);
    out.println("   SHA256withECDSA signs, and the JDK verifies it.");
    expectRefusal(
        Status.NOT_PERMITTED,
        () -> {
          Signature forbidden = Signature.getInstance("SHA384withECDSA", PsaProvider.NAME);
          forbidden.initSign(narrowed);
          return forbidden.sign();
        });
  }

  private void deleteAndUndelete(KeyStore source, PrivateKey key)
      throws IOException, GeneralSecurityException {
    KeyStore live = KeyStore.getInstance("PSA-ITS");
    live.load(null, password);
    live.setKeyEntry(ALIAS, key, null, source.getCertificateChain(ALIAS));
    live.deleteEntry(ALIAS);
    out.println("   After deleteEntry, the KeyStore has " + live.size() + " entries.");
    psa("list", "--retired");
    psa("undelete", "--alias", ALIAS);
    sign((PrivateKey) live.getKey(ALIAS, null), source);
    out.println("   It signs again, and the certificate from step 1 verifies that.");
  }

  private void psa(String... command) throws IOException {
    out.println("   $ psa " + String.join(" ", command));
    StringWriter output = new StringWriter();
    PrintWriter both = new PrintWriter(output);
    Input none = new Input.OfStream(new BufferedReader(Reader.nullReader()), both);
    Terminal terminal =
        new Terminal(
            both,
            both,
            none,
            Map.of(Password.VARIABLE, new String(password)),
            UnaryOperator.identity());
    String[] arguments =
        Stream.concat(Stream.of(command), Stream.of("--settings", settingsFile.toString()))
            .toArray(String[]::new);
    if (Main.run(terminal, arguments) != 0) {
      throw new IOException("psa failed: " + output.toString().strip());
    }
    output.toString().lines().forEach(line -> out.println("   " + line));
  }

  private static void sign(PrivateKey key, KeyStore certificates) throws GeneralSecurityException {
    Signature signer = Signature.getInstance("SHA256withECDSA");
    signer.initSign(key);
    Signature verifier = Signature.getInstance("SHA256withECDSA");
    verifier.initVerify(certificates.getCertificate(ALIAS));
    if (!verifier.verify(signer.sign())) {
      throw new SignatureException("The demo failed: a permitted signature does not verify.");
    }
  }

  private interface Attempt {
    Object run() throws IOException, GeneralSecurityException;
  }

  private void expectRefusal(Status expected, Attempt attempt) throws GeneralSecurityException {
    try {
      attempt.run();
    } catch (IOException | GeneralSecurityException e) {
      if ((e instanceof PsaException ? e : e.getCause()) instanceof PsaException refusal
          && refusal.status() == expected) {
        out.println("   Refused, " + refusal.status() + ": " + refusal.getMessage());
        return;
      }
      throw new GeneralSecurityException("The demo failed: " + e.getMessage(), e);
    }
    throw new GeneralSecurityException("The demo failed: this should have been refused.");
  }
}
