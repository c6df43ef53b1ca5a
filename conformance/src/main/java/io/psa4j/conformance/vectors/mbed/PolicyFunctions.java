package io.psa4j.conformance.vectors.mbed;

import static io.psa4j.Status.INVALID_PADDING;
import static io.psa4j.Status.INVALID_SIGNATURE;
import static io.psa4j.Status.NOT_PERMITTED;
import static io.psa4j.conformance.vectors.Bytes.EMPTY;
import static io.psa4j.conformance.vectors.Checks.SUCCESS;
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
import io.psa4j.conformance.vectors.Rule;
import io.psa4j.conformance.vectors.Trial;
import io.psa4j.crypto.Aeads;
import io.psa4j.crypto.Ciphers;
import io.psa4j.crypto.DerivationInput;
import io.psa4j.crypto.DerivationOperation;
import io.psa4j.crypto.Macs;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.crypto.Signatures;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.Lifetime;
import io.psa4j.keys.PsaKey;
import java.util.Set;

/** The test functions on what a policy permits, and on copies. */
final class PolicyFunctions {
  private static final int KEEP = -1;

  private PolicyFunctions() {}

  private static PsaKey load(Trial t, Policy policy, Material material) throws PsaException {
    PsaKey key = material.load(t.crypto(), policy.attributes());
    policy.isThatOf(t.crypto().keyAttributes(key));
    return key;
  }

  static void checkKeyPolicy(Trial t, KeyType type, int bits, Policy policy) throws PsaException {
    KeyAttributes key =
        t.crypto()
            .keyAttributes(
                t.crypto().generateKey(policy.attributes().withType(type).withBits(bits)));
    same(type, key.type());
    same(bits, key.bits());
    policy.isThatOf(key);
  }

  static void macKeyPolicy(
      Trial t, Policy policy, Material material, Algorithm used, int signStatus, int verifyStatus)
      throws PsaException {
    PsaKey key = load(t, policy, material);
    Macs macs = t.crypto().mac();
    t.expect(signStatus, () -> macs.signSetup(key, used).finish());
    t.expect(verifyStatus, () -> macs.verifySetup(key, used).close());
    byte[] mac = t.attempt(signStatus, () -> macs.compute(key, used, EMPTY));
    int verdict = mac == null && verifyStatus == SUCCESS ? INVALID_SIGNATURE.code() : verifyStatus;
    t.expect(verdict, () -> macs.verify(key, used, EMPTY, mac == null ? EMPTY : mac));
  }

  static void cipherKeyPolicy(Trial t, Policy policy, Material material, Algorithm used)
      throws PsaException {
    PsaKey key = load(t, policy, material);
    Ciphers ciphers = t.crypto().cipher();
    t.expect(
        policy.ifPermitted(ENCRYPT, used, SUCCESS), () -> ciphers.encrypt(key, used, new byte[16]));
    t.expect(
        policy.ifPermitted(ENCRYPT, used, SUCCESS), () -> ciphers.encryptSetup(key, used).close());
    t.expect(
        policy.ifPermitted(DECRYPT, used, SUCCESS), () -> ciphers.decrypt(key, used, new byte[32]));
    t.expect(
        policy.ifPermitted(DECRYPT, used, SUCCESS), () -> ciphers.decryptSetup(key, used).close());
  }

  static void aeadKeyPolicy(
      Trial t,
      Policy policy,
      Material material,
      int nonceLength,
      int tagLength,
      Algorithm used,
      int status)
      throws PsaException {
    PsaKey key = load(t, policy, material);
    Aeads aeads = t.crypto().aead();
    byte[] nonce = new byte[nonceLength];
    t.expect(
        policy.ifPermitted(ENCRYPT, status),
        () -> t.into(tagLength, aeads.encrypt(key, used, nonce, EMPTY, EMPTY)));
    t.expect(policy.ifPermitted(ENCRYPT, status), () -> aeads.encryptSetup(key, used).close());
    t.expect(
        policy.ifPermitted(DECRYPT, status == SUCCESS ? INVALID_SIGNATURE.code() : status),
        () -> aeads.decrypt(key, used, nonce, EMPTY, new byte[tagLength]));
    t.expect(policy.ifPermitted(DECRYPT, status), () -> aeads.decryptSetup(key, used).close());
  }

  static void asymmetricEncryptionKeyPolicy(
      Trial t, Policy policy, Material material, Algorithm used, boolean opaque)
      throws PsaException {
    if (opaque) {
      throw Rule.MBED_DRIVER.skip();
    }
    PsaKey key = load(t, policy, material);
    byte[] zeros = new byte[(key.attributes().bits() + 7) / 8];
    t.expect(
        policy.ifPermitted(ENCRYPT, used, SUCCESS),
        () -> t.crypto().asymmetric().encrypt(key, used, EMPTY, EMPTY));
    t.expect(
        policy.ifPermitted(DECRYPT, used, INVALID_PADDING.code()),
        () -> t.crypto().asymmetric().decrypt(key, used, zeros, EMPTY));
  }

  /** A length that is not positive says that the policy does not permit the algorithm. */
  static void asymmetricSignatureKeyPolicy(
      Trial t, Policy policy, Material material, Algorithm used, int length, Set<KeyUsage> usage)
      throws PsaException {
    PsaKey key = load(t, policy, material);
    same(usage, key.attributes().usage());
    Signatures signatures = t.crypto().signature();
    byte[] input = new byte[Math.max(0, length)];
    int signed = length > 0 ? SUCCESS : NOT_PERMITTED.code();
    int verified = (length > 0 ? INVALID_SIGNATURE : NOT_PERMITTED).code();
    t.expect(policy.ifPermitted(SIGN_HASH, signed), () -> signatures.signHash(key, used, input));
    t.expect(
        policy.ifPermitted(VERIFY_HASH, verified),
        () -> signatures.verifyHash(key, used, input, new byte[512]));
    if (!used.hash().equals(Algorithm.NONE)) {
      t.expect(
          policy.ifPermitted(SIGN_MESSAGE, signed), () -> signatures.signMessage(key, used, input));
      t.expect(
          policy.ifPermitted(VERIFY_MESSAGE, verified),
          () -> signatures.verifyMessage(key, used, input, new byte[512]));
    }
  }

  static void deriveKeyPolicy(Trial t, Policy policy, Material material, Algorithm used)
      throws PsaException {
    PsaKey key = load(t, policy, material);
    DerivationOperation operation = t.crypto().keyDerivation().setup(used);
    if (Exercise.isTls(used)) {
      operation.input(DerivationInput.SEED, EMPTY);
    }
    t.expect(
        policy.ifPermitted(DERIVE, used, SUCCESS),
        () -> operation.input(DerivationInput.SECRET, key));
  }

  static void agreementKeyPolicy(
      Trial t, Policy policy, Material material, Algorithm used, int status) throws PsaException {
    PsaKey key = load(t, policy, material);
    DerivationOperation operation = t.crypto().keyDerivation().setup(used);
    t.expect(
        status,
        () ->
            operation.inputAgreement(DerivationInput.SECRET, key, t.crypto().exportPublicKey(key)));
  }

  static void rawAgreementKeyPolicy(
      Trial t, Policy policy, Material material, Algorithm used, int status) throws PsaException {
    PsaKey key = load(t, policy, material);
    byte[] own = t.crypto().exportPublicKey(key);
    t.expect(status, () -> t.crypto().keyAgreement().raw(key, used, own));
    t.expect(
        status, () -> t.crypto().keyAgreement().agree(key, used, own, AgreementFunctions.SECRET));
  }

  static void keyPolicyAlg2(Trial t, Material material, Policy.Dual policy) throws PsaException {
    PsaKey key = material.load(t.crypto(), policy.attributes());
    policy.isThatOf(t.crypto().keyAttributes(key));
    Exercise.key(t, key);
  }

  static void copySuccess(
      Trial t,
      Policy.Dual policy,
      Lifetime lifetime,
      Material material,
      boolean fromSource,
      int usage,
      int algorithm,
      int second,
      Lifetime targetLifetime,
      Policy.Dual expected)
      throws PsaException {
    PsaKey source = material.load(t.crypto(), policy.attributes().withLifetime(lifetime));
    KeyAttributes target =
        (fromSource ? source.attributes() : KeyAttributes.empty()).withLifetime(targetLifetime);
    target = usage == KEEP ? target : target.withUsage(KeyUsage.decode(usage));
    target = algorithm == KEEP ? target : target.withAlgorithm(Algorithm.fromCode(algorithm));
    target = second == KEEP ? target : target.withSecondAlgorithm(Algorithm.fromCode(second));
    PsaKey copy = t.crypto().copyKey(source, target);
    t.crypto().destroyKey(source);
    expected.isThatOf(t.crypto().keyAttributes(copy));
    same(material.type(), copy.attributes().type());
    same(source.attributes().bits(), copy.attributes().bits());
    if (copy.attributes().usage().contains(EXPORT)) {
      same(material.bytes(), t.crypto().exportKey(copy));
    }
    Exercise.key(t, copy);
  }

  static void copyFail(
      Trial t,
      Policy.Dual policy,
      Lifetime lifetime,
      Material material,
      KeyType type,
      int bits,
      Policy.Dual targetPolicy,
      int id,
      Lifetime targetLifetime,
      int status)
      throws PsaException {
    PsaCrypto crypto = t.restart(1);
    PsaKey source = material.load(crypto, policy.attributes().withLifetime(lifetime));
    t.expect(
        PersistenceFunctions.creation(targetLifetime, status, t),
        () ->
            crypto.copyKey(
                source,
                targetPolicy
                    .attributes()
                    .withId(id)
                    .withLifetime(targetLifetime)
                    .withType(type)
                    .withBits(bits)));
  }
}
