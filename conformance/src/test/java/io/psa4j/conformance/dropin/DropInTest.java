package io.psa4j.conformance.dropin;

import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.provider.PsaProvider;
import java.security.Provider;
import java.security.SecureRandom;
import java.security.Security;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Isolated;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * For every name and alias, seeded calls with plain keys get the same results and exception classes
 * without psa4j and with it first. {@code -Ddropin.seeds} draws more.
 */
@Isolated("It changes the JVM's list of providers.")
class DropInTest {
  private static final int SEEDS = Integer.getInteger("dropin.seeds", 4);

  /** Where a faster driver may answer, there is more that could differ. */
  private static final String SHORTCUTS =
      "AES/GCM/NoPadding|ChaCha20-Poly1305|SHA256with(RSA|ECDSA|ECDSAinP1363Format)|RSASSA-PSS|Ed25519|EdDSA|ECDH|XDH|X25519|EC";

  private static final Map<String, BiConsumer<Script, String>> SCRIPTS =
      Map.ofEntries(
          Map.entry("Cipher", CipherScript::play),
          Map.entry("MessageDigest", MessageScripts::digest),
          Map.entry("Mac", MessageScripts::mac),
          Map.entry("Signature", MessageScripts::signature),
          Map.entry("KeyAgreement", KeyScripts::agreement),
          Map.entry("KeyGenerator", KeyScripts::keyGenerator),
          Map.entry("KeyPairGenerator", KeyScripts::pairGenerator),
          Map.entry("KeyFactory", KeyScripts::keyFactory),
          Map.entry("SecretKeyFactory", KeyScripts::secretKeyFactory),
          Map.entry("AlgorithmParameters", KeyScripts::parameters),
          Map.entry("KDF", KeyScripts::kdf),
          Map.entry("KEM", KeyScripts::kem));

  private final Provider psa = new PsaProvider();

  /**
   * A difference that stays, by the engine and the name, and by the calls up to it without psa4j.
   */
  private record Accepted(String service, String calls, String reason) {}

  /** docs/differences.md has the same list. */
  private static final List<Accepted> ACCEPTED =
      List.of(
          new Accepted(
              "KeyGenerator .*",
              ".*init[^,]* -> done.*init[^,]* throws.*generateKey[^,]*",
              "After a refused init the JCA goes on to a new generator, which has not had the"
                  + " earlier one."),
          new Accepted(
              "KDF .*",
              ".*derive[^,]* throws DataLengthException",
              "The JCA wraps an unchecked refusal once two providers have the name."),
          new Accepted(
              "KeyAgreement ECDH",
              ".*generateSecret[^,]* ->.*generateSecret into throws ShortBufferException",
              "With no peer and too short a buffer, the JDK goes by the length of an earlier"
                  + " secret."),
          new Accepted(
              "MessageDigest (OID.)?1.2.840.113549.2.5",
              ".*length -> 16 MD5",
              "The JDK's engine is named as it was asked for, and Bouncy Castle's by its own"
                  + " name."),
          new Accepted(
              "Signature (LMS|XMSS.*|(OID.)?(1.3.6.1.5.5.7.6.3.|1.2.840.113549.1.9.16.3.17))",
              ".*init throws.*(set|get)Parameter[^,]*",
              "The JCA has no engine left after a refused first init, where Bouncy Castle's is"
                  + " there from the start."));

  private record Case(String canonical, String name, long seed) {}

  static Stream<Arguments> engines() {
    return SCRIPTS.keySet().stream()
        .sorted()
        .filter(type -> !type.matches("KDF|KEM") || Runtime.version().feature() >= 25)
        .flatMap(type -> Stream.of(Arguments.of(type, false), Arguments.of(type, true)));
  }

  @AfterEach
  void unregister() {
    Security.removeProvider(PsaProvider.NAME);
    Security.removeProvider(Pairs.BC.getName());
  }

  @Test
  void everyEngineThatAnotherProviderHas_hasAScript() {
    assertThat(
            psa.getServices().stream()
                .map(Provider.Service::getType)
                .filter(type -> !SCRIPTS.containsKey(type))
                .distinct())
        .containsExactlyInAnyOrder(
            "KeyStore",
            "SecureRandom",
            "PAKE",
            "InterruptibleSignature",
            "InterruptibleKeyAgreement",
            "InterruptibleKeyPairGenerator");
  }

  @Test
  void defaultSecureRandom_staysTheJdks() throws Exception {
    String without = new SecureRandom().getAlgorithm();
    Security.insertProviderAt(psa, 1);

    assertThat(new SecureRandom().getAlgorithm()).isEqualTo(without);
    assertThat(SecureRandom.getInstance("PSA").getProvider()).isSameAs(psa);
  }

  @ParameterizedTest(name = "{0}, with Bouncy Castle after: {1}")
  @MethodSource("engines")
  @Tag("outside")
  void answers_areTheSameWithPsa4jFirst(String type, boolean withBc) {
    if (withBc) {
      Security.addProvider(Pairs.BC);
    }
    List<Case> cases = cases(type);
    List<List<String>> without = cases.stream().map(each -> play(type, each)).toList();
    Security.insertProviderAt(psa, 1);

    Map<String, String> differences = new TreeMap<>();
    int compared = 0;
    for (int i = 0; i < cases.size(); i++) {
      List<String> expected = without.get(i);
      // A name that nobody had is an extension.
      if (!expected.get(0).startsWith("getInstance throws")) {
        List<String> actual = play(type, cases.get(i));
        compared += expected.size();
        int at = Arrays.mismatch(expected.toArray(), actual.toArray());
        if (at >= 0
            && !isAccepted(
                type + " " + cases.get(i).name(),
                expected.subList(0, Math.min(at + 1, expected.size())))) {
          differences.putIfAbsent(
              cases.get(i).name(),
              "%s: %s, but with psa4j %s%n"
                  .formatted(
                      cases.get(i),
                      expected.subList(0, Math.min(at + 1, expected.size())),
                      at < actual.size() ? actual.get(at) : "the end"));
        }
      }
    }
    assertThat(differences.values()).isEmpty();
    assertThat(compared).isGreaterThan(SEEDS);
    System.out.println(
        type + (withBc ? " with Bouncy Castle: " : ": ") + compared + " calls agree.");
  }

  private static boolean isAccepted(String service, List<String> calls) {
    return ACCEPTED.stream()
        .anyMatch(
            each ->
                service.matches(each.service()) && String.join(", ", calls).matches(each.calls()));
  }

  private List<Case> cases(String type) {
    Map<String, String> canonicals = new TreeMap<>();
    for (String key : psa.stringPropertyNames()) {
      if (key.startsWith("Alg.Alias." + type + ".")) {
        canonicals.put(key.substring(("Alg.Alias." + type + ".").length()), psa.getProperty(key));
      }
    }
    psa.getServices().stream()
        .filter(each -> each.getType().equals(type))
        .forEach(each -> canonicals.put(each.getAlgorithm(), each.getAlgorithm()));
    List<Case> cases = new ArrayList<>();
    canonicals.forEach(
        (name, canonical) -> {
          int seeds =
              canonical.startsWith("SLH") ? 1 : name.matches(SHORTCUTS) ? 40 * SEEDS : SEEDS;
          LongStream.range(0, seeds)
              .forEach(
                  seed -> cases.add(new Case(canonical, name, 1_000_003 * seed + name.hashCode())));
        });
    return cases;
  }

  private static List<String> play(String type, Case each) {
    // A signature of the small sets takes seconds, so those get only a key of another set.
    String keys =
        each.canonical()
            .replaceFirst("^SLH-DSA-(?!SHA2-128F).*", type.equals("Signature") ? "SLH" : "$0");
    Script script = new Script(each.name(), each.seed());
    SCRIPTS.get(type).accept(script, keys);
    return script.lines;
  }
}
