package io.psa4j.conformance.vectors.known;

import static io.psa4j.Status.INVALID_ARGUMENT;
import static io.psa4j.conformance.vectors.Bytes.join;
import static io.psa4j.conformance.vectors.Checks.SUCCESS;
import static io.psa4j.conformance.vectors.Checks.same;
import static io.psa4j.keys.KeyUsage.DECRYPT;
import static io.psa4j.keys.KeyUsage.ENCRYPT;
import static io.psa4j.keys.KeyUsage.EXPORT;
import static io.psa4j.keys.KeyUsage.VERIFY_MESSAGE;

import io.psa4j.PsaException;
import io.psa4j.conformance.vectors.Checks;
import io.psa4j.conformance.vectors.Rule;
import io.psa4j.conformance.vectors.Trial;
import io.psa4j.internal.format.KeyFormat;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.PsaKey;
import io.psa4j.keys.SlhDsaFamily;
import java.util.Iterator;
import java.util.stream.Stream;

/** ML-KEM, ML-DSA and the hash-based signatures. */
final class PostQuantumAnswers {
  private static final KeyAttributes SECRET = KeyAttributes.of(KeyType.DERIVE).withUsage(EXPORT);

  private PostQuantumAnswers() {}

  static void lms(Trial t, Fields f) throws PsaException {
    verify(
        t,
        f,
        KeyAttributes.of(KeyType.LMS_PUBLIC_KEY),
        f.has("publicKey") ? "publicKey" : "public_key",
        Algorithm.LMS);
  }

  static void hss(Trial t, Fields f) throws PsaException {
    verify(t, f, KeyAttributes.of(KeyType.HSS_PUBLIC_KEY), "public_key", Algorithm.HSS);
  }

  static void mlDsa(Trial t, Fields f) throws PsaException {
    if (!f.is("signatureInterface", "external")) {
      throw Rule.NOT_IN_PSA.skip();
    }
    Algorithm algorithm =
        f.is("preHash", "pure") ? Algorithm.ML_DSA : Algorithm.hashMlDsa(f.hash("hashAlg"));
    verify(t, f, KeyAttributes.of(KeyType.ML_DSA_PUBLIC_KEY, bits(f)), "pk", algorithm);
  }

  private static void verify(
      Trial t, Fields f, KeyAttributes attributes, String keyField, Algorithm algorithm)
      throws PsaException {
    PsaKey key =
        t.crypto()
            .importKey(
                attributes.withAlgorithm(algorithm).withUsage(VERIFY_MESSAGE), f.bytes(keyField));
    t.expect(
        f.verdict(),
        () ->
            t.crypto()
                .signature()
                .verifyMessage(
                    key,
                    algorithm,
                    f.bytes("message"),
                    f.bytesOrEmpty("context"),
                    f.bytes("signature")));
  }

  private static int bits(Fields f) {
    String set = f.text("parameterSet");
    return switch (set) {
      case "ML-DSA-44" -> 128;
      case "ML-DSA-65" -> 192;
      case "ML-DSA-87" -> 256;
      default -> Integer.parseInt(set.replaceAll(".*-|[sf]$", ""));
    };
  }

  private static PsaKey pair(Trial t, Fields f, KeyType type, byte[] secret) throws PsaException {
    PsaKey key =
        t.crypto()
            .importKey(
                KeyAttributes.of(type, bits(f))
                    .withAlgorithm(Algorithm.ANY)
                    .withUsage(EXPORT, ENCRYPT, DECRYPT),
                secret);
    same(secret, t.crypto().exportKey(key));

    return key;
  }

  static void mlDsaKey(Trial t, Fields f) throws PsaException {
    same(
        f.bytes("pk"),
        t.crypto().exportPublicKey(pair(t, f, KeyType.ML_DSA_KEY_PAIR, f.bytes("seed"))));
  }

  static void mlKemKey(Trial t, Fields f) throws PsaException {
    same(f.bytes("ek"), t.crypto().exportPublicKey(mlKemPair(t, f)));
  }

  private static PsaKey mlKemPair(Trial t, Fields f) throws PsaException {
    return pair(t, f, KeyType.ML_KEM_KEY_PAIR, join(f.bytes("d"), f.bytes("z")));
  }

  static void slhDsaKey(Trial t, Fields f) throws PsaException {
    String set = f.text("parameterSet");
    SlhDsaFamily family =
        SlhDsaFamily.valueOf(
            (set.contains("SHAKE") ? "SHAKE" : "SHA2") + (set.endsWith("s") ? "_S" : "_F"));
    KeyType type = KeyType.slhDsaKeyPair(family);
    // An import takes the root on trust and the API takes no seeds, so this goes behind it, to
    // the code that makes a key pair out of a stream.
    Iterator<byte[]> seeds = Stream.of("skSeed", "skPrf", "pkSeed").map(f::bytes).iterator();
    same(
        f.bytes("sk"),
        KeyFormat.of(type).draw(KeyAttributes.of(type, bits(f)), length -> seeds.next()));
    same(f.bytes("pk"), t.crypto().exportPublicKey(pair(t, f, type, f.bytes("sk"))));
  }

  static void mlKem(Trial t, Fields f) throws PsaException {
    switch (f.text("function")) {
      case "encapsulationKeyCheck" ->
          t.expect(
              f.valid() ? SUCCESS : INVALID_ARGUMENT.code(),
              () ->
                  t.crypto()
                      .importKey(
                          KeyAttributes.of(KeyType.ML_KEM_PUBLIC_KEY, bits(f)), f.bytes("ek")));
      case "encapsulation", "decapsulation" -> {
        // PSA takes neither the sender's randomness nor an expanded private key.
        if (!f.has("d")) {
          PsaKey peer = t.key(KeyType.ML_KEM_PUBLIC_KEY, f.bytes("ek"), Algorithm.ML_KEM, ENCRYPT);
          same(
              f.bytes("c").length,
              t.crypto()
                  .encapsulation()
                  .encapsulate(peer, Algorithm.ML_KEM, SECRET)
                  .ciphertext()
                  .length);
          throw Rule.NOT_IN_PSA.skip();
        }
        PsaKey key = mlKemPair(t, f);
        same(
            f.bytes("k"),
            t.crypto()
                .exportKey(
                    t.crypto()
                        .encapsulation()
                        .decapsulate(key, Algorithm.ML_KEM, f.bytes("c"), SECRET)));
      }
      default -> throw new Checks.Mismatch("unknown function " + f.text("function"));
    }
  }
}
