package io.psa4j.crypto;

import io.psa4j.PsaException;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.internal.key.LocalKey;
import io.psa4j.internal.key.Policy;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import java.util.EnumSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Answers whether a key could be used, by making it ready as the operation itself would. */
record UsageCheck(PsaCrypto crypto) {
  private static final Set<KeyUsage> MANAGEMENT =
      EnumSet.of(KeyUsage.EXPORT, KeyUsage.COPY, KeyUsage.CACHE);

  private interface Preparation {
    Object run() throws PsaException;
  }

  void check(LocalKey key, Algorithm algorithm, KeyUsage usage) throws PsaException {
    key.checkAlive();
    if (!algorithm.derivation().equals(Algorithm.NONE) && !algorithm.isWildcard()) {
      // The derivation must be supported too, and it may take this key as one of its own inputs.
      DerivationRules.of(algorithm);
      if (!key.attributes().type().isAsymmetric()
          && (usage == KeyUsage.DERIVE || usage == KeyUsage.VERIFY_DERIVATION)) {
        derivationInput(key, algorithm, usage);
        return;
      }
    }
    if (MANAGEMENT.contains(usage) && algorithm.equals(Algorithm.NONE)) {
      Policy.checkUsage(key.attributes(), usage);
      return;
    }
    for (Algorithm.Category category : Algorithm.Category.values()) {
      Preparation preparation =
          algorithm.is(category) ? preparation(key, algorithm, category, usage) : null;
      if (preparation != null) {
        preparation.run();
        return;
      }
    }
    throw Checks.invalid(
        algorithm
            + " has no use that needs "
            + usage
            + ". EXPORT, COPY and CACHE go with the algorithm NONE.");
  }

  private @Nullable Preparation preparation(
      LocalKey key, Algorithm algorithm, Algorithm.Category category, KeyUsage usage) {
    boolean encrypt = usage == KeyUsage.ENCRYPT;
    boolean decrypt = usage == KeyUsage.DECRYPT;
    return switch (category) {
      case MAC ->
          usage == KeyUsage.SIGN_MESSAGE || usage == KeyUsage.VERIFY_MESSAGE
              ? () -> crypto.mac().prepare(key, usage, algorithm)
              : null;
      case CIPHER -> encrypt || decrypt ? () -> crypto.cipher().setup(key, usage, algorithm) : null;
      case AEAD -> encrypt || decrypt ? () -> crypto.aead().setup(key, usage, algorithm) : null;
      case KEY_WRAP ->
          usage == KeyUsage.WRAP || usage == KeyUsage.UNWRAP
              ? () -> crypto.keyWrap().prepare(key, usage, algorithm)
              : null;
      case SIGNATURE ->
          switch (usage) {
            case SIGN_HASH, SIGN_MESSAGE -> () -> crypto.signature().signer(key, usage, algorithm);
            case VERIFY_HASH, VERIFY_MESSAGE ->
                () -> crypto.signature().verifier(key, usage, algorithm);
            default -> null;
          };
      case ASYMMETRIC_ENCRYPTION ->
          encrypt
              ? () -> crypto.asymmetric().encryptor(key, algorithm)
              : decrypt ? () -> crypto.asymmetric().decryptor(key, algorithm) : null;
      case KEY_ENCAPSULATION ->
          encrypt
              ? () -> crypto.encapsulation().encapsulator(key, algorithm)
              : decrypt ? () -> crypto.encapsulation().decapsulator(key, algorithm) : null;
      case KEY_AGREEMENT ->
          switch (usage) {
            case DERIVE -> () -> crypto.keyAgreement().prepare(key, algorithm);
            // A public key is passed as bytes, so no policy applies to it.
            case DERIVE_PUBLIC -> () -> KeyAgreements.secretLength(key.attributes(), algorithm);
            default -> null;
          };
      case PAKE ->
          usage == KeyUsage.DERIVE || usage == KeyUsage.DERIVE_PUBLIC
              ? () -> pakeInput(key, algorithm, usage)
              : null;
      case KEY_DERIVATION ->
          usage == KeyUsage.DERIVE || usage == KeyUsage.VERIFY_DERIVATION
              ? () -> derivationInput(key, algorithm, usage)
              : null;
      default -> null;
    };
  }

  /** DERIVE_PUBLIC asks after SPAKE2+'s verifier, and DERIVE after its prover. Both need DERIVE. */
  private static boolean pakeInput(LocalKey key, Algorithm algorithm, KeyUsage usage)
      throws PsaException {
    boolean augmented = key.attributes().type().spake2pFamily().isPresent();
    PakeSuite suite =
        PakeSuite.of(algorithm, EccFamily.SECP_R1, augmented ? key.attributes().bits() : 256);
    KeySlot.Fit fit =
        (k, a) -> {
          Pakes.fit(k, suite);
          Checks.fits(usage == KeyUsage.DERIVE ? !k.type().isPublicKey() : augmented, k, a);
        };
    key.forDerivation(KeyUsage.DERIVE, algorithm, fit).close();
    return true;
  }

  private static boolean derivationInput(LocalKey key, Algorithm algorithm, KeyUsage usage)
      throws PsaException {
    DerivationRules rules = DerivationRules.of(algorithm);
    KeyAttributes attributes = key.attributes();
    boolean fits =
        rules.order().stream().anyMatch(step -> rules.takesKey(step, attributes))
            || (usage == KeyUsage.VERIFY_DERIVATION
                && attributes.type().equals(KeyType.PASSWORD_HASH));
    key.forDerivation(usage, algorithm, (k, a) -> Checks.fits(fits, k, a)).close();
    return true;
  }
}
