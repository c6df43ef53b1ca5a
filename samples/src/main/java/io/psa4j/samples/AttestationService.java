package io.psa4j.samples;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.psa4j.Lifecycle;
import io.psa4j.Settings;
import io.psa4j.attestation.Appraisal;
import io.psa4j.attestation.AttestationKey;
import io.psa4j.attestation.Attester;
import io.psa4j.attestation.Bytes;
import io.psa4j.attestation.Finding;
import io.psa4j.attestation.ReferenceValues;
import io.psa4j.attestation.SoftwareComponent;
import io.psa4j.attestation.TokenAlgorithm;
import io.psa4j.attestation.TokenVerifier;
import io.psa4j.attestation.Tokens;
import io.psa4j.attestation.UnverifiedClaims;
import io.psa4j.attestation.VerificationKey;
import io.psa4j.its.PsaStore;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;

/**
 * A service on loopback that hands out single-use nonces, verifies tokens and reports each device's
 * state. Three stores play the devices.
 */
public final class AttestationService {
  private static final Duration NONCE_LIFETIME = Duration.ofMinutes(1);

  private final SecureRandom random = new SecureRandom();
  private final Map<Bytes, Instant> openNonces = new ConcurrentHashMap<>();
  private final Map<Bytes, Device> devices = new ConcurrentHashMap<>();
  private final Map<String, String> states = new TreeMap<>();
  private final TokenVerifier verifier;

  private record Device(String name, VerificationKey key) {}

  private AttestationService(ReferenceValues software) {
    verifier =
        TokenVerifier.of(id -> Optional.ofNullable(devices.get(id)).map(Device::key))
            .withLifecycles(Set.of(Lifecycle.SECURED))
            .withReferenceValues(software);
  }

  private void handle(HttpExchange exchange) throws IOException {
    try (exchange) {
      byte[] answer =
          switch (exchange.getRequestURI().getPath()) {
            case "/nonce" -> nonce();
            case "/token" ->
                appraise(exchange.getRequestBody().readNBytes(Tokens.MAX_SIZE + 1)).getBytes(UTF_8);
            default -> states.toString().getBytes(UTF_8);
          };
      exchange.sendResponseHeaders(200, answer.length);
      exchange.getResponseBody().write(answer);
    }
  }

  private byte[] nonce() {
    openNonces.values().removeIf(Instant.now()::isAfter);
    byte[] nonce = new byte[32];
    random.nextBytes(nonce);
    openNonces.put(Bytes.of(nonce), Instant.now().plus(NONCE_LIFETIME));
    return nonce;
  }

  private String appraise(byte[] token) {
    Set<Bytes> usedUp = new HashSet<>();
    Appraisal appraisal =
        verifier.verify(
            token,
            nonce -> {
              Instant end = openNonces.remove(nonce);
              return end != null && Instant.now().isBefore(end) && usedUp.add(nonce);
            });
    String state =
        appraisal.isAccepted()
            ? "healthy"
            : appraisal.findings().stream().map(Finding::kind).toList().toString();
    // Only a signed, fresh token speaks for its device. A forged or replayed one changes no state.
    if (!usedUp.isEmpty()) {
      appraisal
          .unverifiedClaims()
          .flatMap(UnverifiedClaims::instanceId)
          .map(devices::get)
          .ifPresent(device -> states.put(device.name(), state));
    }
    return state;
  }

  /** Takes a folder that does not exist yet, for the devices' stores. */
  public static void main(String[] arguments) throws Exception {
    Path folder = Files.createDirectory(Path.of(arguments[0]));
    SoftwareComponent released =
        SoftwareComponent.measure(Files.writeString(folder.resolve("app"), "release 1"));
    SoftwareComponent patched =
        SoftwareComponent.measure(Files.writeString(folder.resolve("app"), "release 1, patched"));

    AttestationService service = new AttestationService(ReferenceValues.of(List.of(released)));
    InetAddress loopback = InetAddress.getLoopbackAddress();
    HttpServer server = HttpServer.create(new InetSocketAddress(loopback, 0), 0);
    server.createContext("/", service::handle);
    server.start();
    URI base =
        new URI(
            "http",
            null,
            loopback.getHostAddress(),
            server.getAddress().getPort(),
            "/",
            null,
            null);
    try {
      for (String name : List.of("meter", "lock", "camera")) {
        Path settings =
            Files.writeString(
                folder.resolve(name),
                "psa.store=%s.store%npsa.anchor=%s.anchor".formatted(name, name));
        try (PsaStore store = PsaStore.open(Settings.load(settings), null)) {
          // In the factory, the device gets its key and the service learns the public half.
          VerificationKey key =
              VerificationKey.of(AttestationKey.generate(store, TokenAlgorithm.ES256).publicKey());
          service.devices.put(key.instanceId(), new Device(name, key));
          if (name.equals("lock")) {
            store.moveTo(Lifecycle.NON_PSA_ROT_DEBUG);
          }

          Attester attester =
              Attester.of(store)
                  .withComponents(List.of(name.equals("camera") ? patched : released));
          byte[] token = attester.token(post(base.resolve("/nonce"), new byte[0]));
          System.out.println(name + ": " + new String(post(base.resolve("/token"), token), UTF_8));
          System.out.println(
              name + ", replayed: " + new String(post(base.resolve("/token"), token), UTF_8));
        }
      }
      System.out.println(new String(post(base.resolve("/devices"), new byte[0]), UTF_8));
    } finally {
      server.stop(0);
    }
  }

  private static byte[] post(URI address, byte[] body) throws IOException, InterruptedException {
    HttpRequest request =
        HttpRequest.newBuilder(address).POST(HttpRequest.BodyPublishers.ofByteArray(body)).build();
    return HttpClient.newHttpClient().send(request, HttpResponse.BodyHandlers.ofByteArray()).body();
  }
}
