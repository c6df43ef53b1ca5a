package io.psa4j.crypto;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.driver.Drivers;
import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.driver.SlicedPrimitive;
import io.psa4j.internal.format.Curve;
import io.psa4j.internal.format.Scalar;
import io.psa4j.internal.key.KeyMaker;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.internal.key.RemoteKey;
import io.psa4j.internal.sliced.Group;
import io.psa4j.internal.sliced.Plan;
import io.psa4j.internal.support.Secrets;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import org.jspecify.annotations.Nullable;

/**
 * Sets up interruptible operations: ECDSA, ECDH, key generation and public-key export on the
 * Weierstrass curves. Anything else is {@code NOT_SUPPORTED}. The policy is checked at the setup,
 * and each result is what the call of the same name gives at once.
 */
public final class Interruptibles {
  private final KeyMaker keys;
  private final Hashes hashes;
  private volatile int maxOps = InterruptibleOperation.UNLIMITED;

  Interruptibles(KeyMaker keys, Hashes hashes) {
    this.keys = keys;
    this.hashes = hashes;
  }

  /** Returns the budget with which operations and PAKE steps start: {@code psa_iop_get_max_ops}. */
  public int maxOps() {
    return maxOps;
  }

  /** Sets that budget for this instance; at first it is unlimited: {@code psa_iop_set_max_ops}. */
  public void setMaxOps(int maxOps) {
    this.maxOps = InterruptibleOperation.checkBudget(maxOps);
  }

  /** Starts signing a hash: {@code psa_sign_iop_setup} and {@code psa_sign_iop_hash}. */
  public InterruptibleOperation<byte[]> signHash(PsaKey key, Algorithm algorithm, byte[] hash)
      throws PsaException {
    KeySlot slot = KeySlot.of(key);
    SlicedPrimitive.Signer signer =
        ecdsa(slot, SlicedPrimitive.Signer.class, KeyUsage.SIGN_HASH, algorithm);
    Plan plan = new Plan();
    return start(slot, plan, signer.sign(plan, checked(slot, algorithm, hash)));
  }

  /** Starts signing a message: {@code psa_sign_iop_setup}. */
  public InterruptibleMessageOperation<byte[]> signMessage(PsaKey key, Algorithm algorithm)
      throws PsaException {
    KeySlot slot = KeySlot.of(key);
    if (slot instanceof RemoteKey remote) {
      RemoteKey.Message message = remote.signature(KeyUsage.SIGN_MESSAGE, algorithm);
      return atKeeper(slot, message, () -> message.sign(new byte[0]));
    }
    SlicedPrimitive.Signer signer =
        ecdsa(slot, SlicedPrimitive.Signer.class, KeyUsage.SIGN_MESSAGE, algorithm);
    Primitive.Absorber hash = hashes.start(algorithm.hash());
    Plan plan = new Plan();
    return new InterruptibleMessageOperation<>(
        slot, hash, plan, signer.sign(plan, plan.then(hash::finish)), maxOps);
  }

  /**
   * Starts checking a hash's signature: {@code psa_verify_iop_setup} and {@code
   * psa_verify_iop_hash}. The result is always true, since a wrong signature fails with {@code
   * INVALID_SIGNATURE}.
   */
  public InterruptibleOperation<Boolean> verifyHash(
      PsaKey key, Algorithm algorithm, byte[] hash, byte[] signature) throws PsaException {
    KeySlot slot = KeySlot.of(key);
    SlicedPrimitive.Verifier verifier =
        ecdsa(slot, SlicedPrimitive.Verifier.class, KeyUsage.VERIFY_HASH, algorithm);
    Plan plan = new Plan();
    return start(
        slot, plan, verify(plan, slot, verifier, checked(slot, algorithm, hash), signature));
  }

  /** Like {@link #verifyHash}, for a message. */
  public InterruptibleMessageOperation<Boolean> verifyMessage(
      PsaKey key, Algorithm algorithm, byte[] signature) throws PsaException {
    KeySlot slot = KeySlot.of(key);
    if (slot instanceof RemoteKey remote) {
      RemoteKey.Message message = remote.signature(KeyUsage.VERIFY_MESSAGE, algorithm);
      byte[] copy = signature.clone();
      return atKeeper(
          slot,
          message,
          () -> {
            message.verify(new byte[0], copy);
            return true;
          });
    }
    SlicedPrimitive.Verifier verifier =
        ecdsa(slot, SlicedPrimitive.Verifier.class, KeyUsage.VERIFY_MESSAGE, algorithm);
    Primitive.Absorber hash = hashes.start(algorithm.hash());
    Plan plan = new Plan();
    return new InterruptibleMessageOperation<>(
        slot, hash, plan, verify(plan, slot, verifier, plan.then(hash::finish), signature), maxOps);
  }

  /** The keeper of a remote key does all the work, in one slice. */
  private <T> InterruptibleMessageOperation<T> atKeeper(
      KeySlot key, RemoteKey.Message message, Drivers.Call<T> work) throws PsaException {
    requireWeierstrass(key.attributes());
    Plan plan = new Plan();
    return new InterruptibleMessageOperation<>(key, message, plan, plan.then(work::run), maxOps);
  }

  private static Plan.Later<Boolean> verify(
      Plan plan,
      KeySlot key,
      SlicedPrimitive.Verifier verifier,
      Plan.Later<byte[]> hash,
      byte[] signature)
      throws PsaException {
    if (signature.length != SignatureRules.length(key.attributes())) {
      throw Checks.mismatch("signature");
    }
    Plan.Later<Boolean> valid = verifier.verify(plan, hash, signature.clone());
    return plan.then(
        () -> {
          if (!valid.get()) {
            throw Checks.mismatch("signature");
          }
          return true;
        });
  }

  private <P extends Primitive> P ecdsa(
      KeySlot key, Class<P> primitive, KeyUsage usage, Algorithm algorithm) throws PsaException {
    return key.use(
        keys.drivers(),
        primitive,
        usage,
        algorithm,
        (k, a) -> {
          requireWeierstrass(k);
          SignatureRules.fit(k, usage, a);
        });
  }

  private static Plan.Later<byte[]> checked(KeySlot key, Algorithm algorithm, byte[] hash)
      throws PsaException {
    byte[] copy = hash.clone();
    SignatureRules.checkHash(key.attributes(), algorithm, copy);
    return () -> copy;
  }

  /** Starts an agreement whose secret becomes a key: {@code psa_key_agreement_iop_setup}. */
  public InterruptibleOperation<PsaKey> agree(
      PsaKey key, Algorithm algorithm, byte[] peer, KeyAttributes attributes) throws PsaException {
    KeySlot slot = KeySlot.of(key);
    Plan plan = new Plan();
    if (slot instanceof RemoteKey remote) {
      remote.checkUsage(algorithm, KeyUsage.DERIVE);
      requireWeierstrass(slot.attributes());
      byte[] checked = KeyAgreements.checkPeer(slot.attributes(), peer);
      KeyAgreements.checkSecretType(attributes);
      keys.checkStaysWith(remote.keyring(), attributes);
      return start(slot, plan, plan.then(() -> remote.agree(algorithm, checked, attributes)));
    }
    Plan.Later<byte[]> secret = agreement(plan, slot, algorithm, peer);
    KeyAgreements.checkSecretType(attributes);
    return start(slot, plan, plan.then(() -> keys.importAndWipe(attributes, secret.get())));
  }

  /** Starts an agreement that gives the secret itself. */
  public InterruptibleOperation<byte[]> rawAgree(PsaKey key, Algorithm algorithm, byte[] peer)
      throws PsaException {
    KeySlot slot = KeySlot.of(key);
    Plan plan = new Plan();
    Plan.Later<byte[]> secret = agreement(plan, slot, algorithm, peer);
    return start(slot, plan, () -> secret.get().clone());
  }

  private Plan.Later<byte[]> agreement(Plan plan, KeySlot key, Algorithm algorithm, byte[] peer)
      throws PsaException {
    SlicedPrimitive.Agreement agreement =
        key.use(
            keys.drivers(),
            SlicedPrimitive.Agreement.class,
            KeyUsage.DERIVE,
            algorithm,
            (k, a) -> {
              Checks.fits(
                  KeyAgreements.secretLength(k, a) > 0
                      && k.type().isKeyPair()
                      && a.equals(a.agreement()),
                  k,
                  a);
              requireWeierstrass(k);
            });
    return agreement.agree(plan, KeyAgreements.checkPeer(key.attributes(), peer));
  }

  /**
   * Starts generating a key pair: {@code psa_generate_key_iop_setup}. The key exists only after the
   * last op, which for a persistent key waits for the disk.
   */
  public InterruptibleOperation<PsaKey> generateKey(KeyAttributes attributes) throws PsaException {
    keys.checkGenerable(attributes);
    Group group = Group.of(requireWeierstrass(attributes));
    Plan plan = new Plan();
    if (keys.isRemote(attributes)) {
      return start(
          null,
          plan,
          plan.then(() -> keys.generate(attributes, Secrets.random(), KeyMaker.DEFAULT_EXPONENT)));
    }
    Plan.Later<Scalar> scalar = plan.thenScalar(() -> Scalar.random(group.curve()));
    var point = group.timesGenerator(plan, scalar);
    return start(
        null,
        plan,
        plan.then(
            () ->
                keys.importPair(attributes, scalar.get().encode(), point.get().getEncoded(false))));
  }

  /** Starts computing a public key: {@code psa_export_public_key_iop_setup}. */
  public InterruptibleOperation<byte[]> exportPublicKey(PsaKey key) throws PsaException {
    KeySlot slot = KeySlot.of(key);
    if (!slot.attributes().type().isAsymmetric()) {
      throw Checks.invalid("A key of type " + slot.attributes().type() + " has no public key.");
    }
    requireWeierstrass(slot.attributes());
    Plan plan = new Plan();
    return start(slot, plan, slot.slicedPublicHalf(keys.drivers()).publicKey(plan));
  }

  private <T> InterruptibleOperation<T> start(
      @Nullable KeySlot key, Plan plan, Plan.Later<T> result) {
    return new InterruptibleOperation<>(key, plan, result, maxOps, succeeded -> {});
  }

  private static Curve requireWeierstrass(KeyAttributes key) throws PsaException {
    Curve curve = Curve.of(key);
    if (curve == null || !curve.isWeierstrass()) {
      throw new PsaException(
          Status.NOT_SUPPORTED,
          "Only keys on Weierstrass curves can be used in slices, and not "
              + key.type()
              + ". Use the one-shot call.");
    }
    return curve;
  }
}
