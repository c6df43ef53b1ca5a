package io.psa4j.conformance.vectors.mbed;

import static io.psa4j.Status.INVALID_ARGUMENT;
import static io.psa4j.Status.INVALID_HANDLE;
import static io.psa4j.Status.INVALID_PADDING;
import static io.psa4j.Status.INVALID_SIGNATURE;
import static io.psa4j.Status.NOT_PERMITTED;
import static io.psa4j.conformance.vectors.Bytes.EMPTY;
import static io.psa4j.conformance.vectors.Bytes.ascii;
import static io.psa4j.conformance.vectors.Checks.SUCCESS;
import static io.psa4j.conformance.vectors.Checks.atMost;
import static io.psa4j.conformance.vectors.Checks.check;
import static io.psa4j.conformance.vectors.Checks.same;
import static io.psa4j.keys.KeyUsage.DECRYPT;
import static io.psa4j.keys.KeyUsage.DERIVE;
import static io.psa4j.keys.KeyUsage.ENCRYPT;
import static io.psa4j.keys.KeyUsage.EXPORT;
import static io.psa4j.keys.KeyUsage.SIGN_HASH;
import static io.psa4j.keys.KeyUsage.SIGN_MESSAGE;
import static io.psa4j.keys.KeyUsage.VERIFY_HASH;
import static io.psa4j.keys.KeyUsage.VERIFY_MESSAGE;

import io.psa4j.PsaException;
import io.psa4j.conformance.vectors.Checks;
import io.psa4j.conformance.vectors.Trial;
import io.psa4j.crypto.DerivationInput;
import io.psa4j.crypto.DerivationOperation;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.crypto.Signatures;
import io.psa4j.crypto.Sizes;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.ASN1Sequence;

/** Uses a key in every way that its usage flags permit, and checks what can be checked. */
record Exercise(Trial t, PsaKey key, Algorithm algorithm) {
  private static final byte[] TEXT = ascii("Sixteen bytes...");

  /** Exercises a key with each of its algorithms, and exports it. */
  static void key(Trial t, PsaKey key) throws PsaException {
    KeyAttributes attributes = key.attributes();
    for (Algorithm algorithm : List.of(attributes.algorithm(), attributes.secondAlgorithm())) {
      if (!algorithm.equals(Algorithm.NONE)) {
        new Exercise(t, key, specific(algorithm)).run();
      }
    }
    exports(t, key);
  }

  /** Returns an algorithm that a policy permits. */
  private static Algorithm specific(Algorithm policy) {
    if (policy.hash().equals(Algorithm.ANY_HASH)) {
      return Algorithm.fromCode((policy.code() & ~0xff) | (Algorithm.SHA_256.code() & 0xff));
    }
    return policy.isWildcard() ? policy.withTagLength((policy.code() >> 16) & 0x3f) : policy;
  }

  /** Returns the flags that a key of a type needs for all of an algorithm. */
  static Set<KeyUsage> usageFor(KeyType type, Algorithm algorithm) {
    if (algorithm.is(Algorithm.Category.MAC) || algorithm.is(Algorithm.Category.SIGNATURE)) {
      return type.isPublicKey() ? Set.of(VERIFY_HASH) : Set.of(SIGN_HASH, VERIFY_HASH);
    }
    if (algorithm.is(Algorithm.Category.KEY_DERIVATION)
        || algorithm.is(Algorithm.Category.KEY_AGREEMENT)) {
      return Set.of(DERIVE);
    }
    return type.isPublicKey() ? Set.of(ENCRYPT) : Set.of(ENCRYPT, DECRYPT);
  }

  static void exports(Trial t, PsaKey key) throws PsaException {
    KeyAttributes attributes = key.attributes();
    if (attributes.usage().contains(EXPORT) || attributes.type().isPublicKey()) {
      wellFormed(t, attributes, t.crypto().exportKey(key));
    } else {
      rethrowUnless(Set.of(NOT_PERMITTED.code()), () -> t.crypto().exportKey(key));
    }
    if (attributes.type().isAsymmetric()) {
      wellFormed(
          t, attributes.withType(attributes.type().publicKey()), t.crypto().exportPublicKey(key));
    } else {
      rethrowUnless(Set.of(INVALID_ARGUMENT.code()), () -> t.crypto().exportPublicKey(key));
    }
  }

  private static void wellFormed(Trial t, KeyAttributes key, byte[] exported) throws PsaException {
    atMost(Sizes.exportSize(key), exported.length);
    int length = (key.bits() + 7) / 8;
    EccFamily family = key.type().eccFamily().orElse(null);
    if (key.type().publicKey().equals(KeyType.RSA_PUBLIC_KEY)) {
      ASN1Sequence numbers = ASN1Sequence.getInstance(exported);
      same(key.type().isKeyPair() ? 9 : 2, numbers.size());
      same(
          key.bits(),
          ASN1Integer.getInstance(numbers.getObjectAt(key.type().isKeyPair() ? 1 : 0))
              .getValue()
              .bitLength());
    } else if (family == EccFamily.TWISTED_EDWARDS) {
      same(key.bits() / 8 + 1, exported.length);
    } else {
      same(
          family != null && family != EccFamily.MONTGOMERY && key.type().isPublicKey()
              ? 1 + 2 * length
              : length,
          exported.length);
    }
    same(key.bits(), t.key(key.type(), exported, Algorithm.NONE).attributes().bits());
  }

  /** Checks that nothing works with a key that is gone. */
  static void destroy(Trial t, PsaKey key) throws PsaException {
    t.crypto().destroyKey(key);
    t.refuses(INVALID_HANDLE, () -> t.crypto().keyAttributes(key));
    t.refuses(INVALID_HANDLE, () -> t.crypto().exportKey(key));
    t.refuses(INVALID_HANDLE, () -> t.crypto().exportPublicKey(key));
  }

  /** Starts a derivation with a secret key, and with the two other inputs where they fit. */
  static DerivationOperation derivation(
      Trial t, PsaKey key, Algorithm algorithm, byte[] first, byte[] second) throws PsaException {
    DerivationOperation operation = t.crypto().keyDerivation().setup(algorithm);
    if (isTls(algorithm)) {
      operation.input(DerivationInput.SEED, first);
      operation.input(DerivationInput.SECRET, key);
      operation.input(DerivationInput.LABEL, second);
    } else if (is(algorithm, Algorithm::pbkdf2Hmac)
        || algorithm.equals(Algorithm.PBKDF2_AES_CMAC_PRF_128)) {
      operation.input(DerivationInput.COST, new BigInteger(1, first).longValueExact());
      operation.input(DerivationInput.SALT, second);
      operation.input(DerivationInput.PASSWORD, key);
    } else if (algorithm.equals(Algorithm.TLS12_ECJPAKE_TO_PMS)) {
      operation.input(DerivationInput.SECRET, first);
    } else {
      if (!is(algorithm, Algorithm::hkdfExpand)) {
        operation.input(DerivationInput.SALT, first);
      }
      operation.input(DerivationInput.SECRET, key);
      if (!is(algorithm, Algorithm::hkdfExtract)) {
        operation.input(DerivationInput.INFO, second);
      }
    }
    return operation;
  }

  /** Returns whether an algorithm is what a factory makes of its hash. */
  static boolean is(Algorithm algorithm, UnaryOperator<Algorithm> factory) {
    return !algorithm.hash().equals(Algorithm.NONE)
        && algorithm.equals(factory.apply(algorithm.hash()));
  }

  static boolean isTls(Algorithm algorithm) {
    return is(algorithm, Algorithm::tls12Prf) || is(algorithm, Algorithm::tls12PskToMs);
  }

  private boolean may(KeyUsage usage) {
    return key.attributes().usage().contains(usage);
  }

  private void run() throws PsaException {
    Algorithm.Category category =
        Arrays.stream(Algorithm.Category.values()).filter(algorithm::is).findFirst().orElseThrow();
    PsaCrypto crypto = t.crypto();
    switch (category) {
      case MAC ->
          signs(
              SIGN_MESSAGE,
              VERIFY_MESSAGE,
              () -> crypto.mac().compute(key, algorithm, TEXT),
              mac -> crypto.mac().verify(key, algorithm, TEXT, mac));
      case SIGNATURE -> signature();
      case CIPHER ->
          encrypts(
              () -> crypto.cipher().encrypt(key, algorithm, TEXT),
              input -> crypto.cipher().decrypt(key, algorithm, input),
              32,
              Set.of(SUCCESS, INVALID_PADDING.code()));
      case AEAD -> {
        byte[] nonce = new byte[Sizes.aeadNonceLength(algorithm)];
        encrypts(
            () -> crypto.aead().encrypt(key, algorithm, nonce, EMPTY, TEXT),
            input -> crypto.aead().decrypt(key, algorithm, nonce, EMPTY, input),
            32,
            Set.of(INVALID_SIGNATURE.code()));
      }
      case ASYMMETRIC_ENCRYPTION ->
          encrypts(
              () -> crypto.asymmetric().encrypt(key, algorithm, TEXT, EMPTY),
              input -> crypto.asymmetric().decrypt(key, algorithm, input, EMPTY),
              Sizes.asymmetricCiphertextLength(key.attributes(), algorithm),
              Set.of(INVALID_PADDING.code()));
      case KEY_DERIVATION -> {
        if (may(DERIVE)) {
          same(1, derivation(t, key, algorithm, new byte[] {1}, TEXT).outputBytes(1).length);
        }
      }
      case KEY_AGREEMENT -> {
        if (may(DERIVE)) {
          agreement();
        }
      }
      default -> throw new Checks.Mismatch("no way to exercise " + algorithm);
    }
  }

  private void signature() throws PsaException {
    Signatures signatures = t.crypto().signature();
    boolean raw =
        algorithm.equals(Algorithm.ECDSA_ANY) || algorithm.equals(Algorithm.RSA_PKCS1V15_SIGN_RAW);
    if (raw || !algorithm.hash().equals(Algorithm.NONE)) {
      byte[] hash = raw ? TEXT : t.crypto().hash().compute(algorithm.hash(), TEXT);
      signs(
          SIGN_HASH,
          VERIFY_HASH,
          () -> signatures.signHash(key, algorithm, hash),
          signature -> signatures.verifyHash(key, algorithm, hash, signature));
    }
    if (!raw) {
      signs(
          SIGN_MESSAGE,
          VERIFY_MESSAGE,
          () -> signatures.signMessage(key, algorithm, TEXT),
          signature -> signatures.verifyMessage(key, algorithm, TEXT, signature));
    }
  }

  private void signs(
      KeyUsage signing, KeyUsage verifying, Checks.Call<byte[]> sign, States.Step<byte[]> verify)
      throws PsaException {
    byte[] signature = may(signing) ? sign.run() : TEXT;
    if (may(verifying)) {
      rethrowUnless(
          Set.of(may(signing) ? SUCCESS : INVALID_SIGNATURE.code()), () -> verify.on(signature));
    }
  }

  private interface Decryption {
    byte[] of(byte[] input) throws PsaException;
  }

  /** A key that cannot encrypt decrypts so many zeros, with one of the given results. */
  private void encrypts(
      Checks.Call<byte[]> encrypt, Decryption decrypt, int zeros, Set<Integer> results)
      throws PsaException {
    byte[] ciphertext = may(ENCRYPT) ? encrypt.run() : new byte[zeros];
    if (may(DECRYPT) && may(ENCRYPT)) {
      same(TEXT, decrypt.of(ciphertext));
    } else if (may(DECRYPT)) {
      rethrowUnless(results, () -> decrypt.of(ciphertext));
    }
  }

  /** The refusal itself is passed on, for a caller whose key another thread may destroy. */
  private static void rethrowUnless(Set<Integer> statuses, Checks.Action action)
      throws PsaException {
    try {
      action.run();
      check(statuses.contains(SUCCESS), "a refusal, got SUCCESS");
    } catch (PsaException e) {
      if (!statuses.contains(e.status().code())) {
        throw e;
      }
    }
  }

  private void agreement() throws PsaException {
    byte[] own = t.crypto().exportPublicKey(key);
    Algorithm derivation = algorithm.derivation();
    if (derivation.equals(Algorithm.NONE)) {
      same(
          Sizes.agreementLength(key.attributes()),
          t.crypto().keyAgreement().raw(key, algorithm, own).length);
      return;
    }
    try (DerivationOperation operation = t.crypto().keyDerivation().setup(algorithm)) {
      if (isTls(derivation) || is(derivation, Algorithm::hkdfExtract)) {
        operation.input(isTls(derivation) ? DerivationInput.SEED : DerivationInput.SALT, TEXT);
      }
      operation.inputAgreement(DerivationInput.SECRET, key, own);
      if (!is(derivation, Algorithm::hkdfExtract)) {
        operation.input(isTls(derivation) ? DerivationInput.LABEL : DerivationInput.INFO, TEXT);
      }
      same(1, operation.outputBytes(1).length);
    }
  }
}
