package io.psa4j.crypto;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.internal.core.KeyMaker;
import io.psa4j.internal.core.KeySlot;
import io.psa4j.internal.driver.Drivers;
import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.format.Curve;
import io.psa4j.internal.format.EccFormat;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.security.InvalidKeyException;

/** Key agreement. The private key must permit {@code DERIVE}. */
public final class KeyAgreements {
  private final KeyMaker keys;

  KeyAgreements(KeyMaker keys) {
    this.keys = keys;
  }

  /**
   * Returns the shared secret itself: {@code psa_raw_key_agreement}. Its bits are not uniform, so
   * pass it through a derivation before using it as a key.
   *
   * @param peer the peer's public key, as {@link PsaCrypto#exportPublicKey} gives it
   * @throws PsaException {@code INVALID_ARGUMENT} if that is off the curve or of low order
   */
  public byte[] raw(PsaKey key, Algorithm algorithm, byte[] peer) throws PsaException {
    Primitive.Agreement agreement =
        KeySlot.of(key)
            .use(
                keys.drivers(),
                Primitive.Agreement.class,
                KeyUsage.DERIVE,
                algorithm,
                KeyAgreements::fit);
    byte[] checked = peer.clone();
    EccFormat.checkPublic(requireNonNull(Curve.of(key.attributes())), checked);
    return Drivers.call(
        () -> {
          try {
            return agreement.agree(checked);
          } catch (InvalidKeyException e) {
            throw Checks.invalid("The peer's key is a point of low order. Refuse this peer.");
          }
        });
  }

  /** Refuses a key that cannot agree with the algorithm, before there is a peer. */
  public void check(PsaKey key, Algorithm algorithm) throws PsaException {
    KeySlot.of(key)
        .use(
            keys.drivers(),
            Primitive.Agreement.class,
            KeyUsage.DERIVE,
            algorithm,
            KeyAgreements::fit);
  }

  private static void fit(KeyAttributes key, Algorithm algorithm) throws PsaException {
    Scheme scheme = Checks.scheme(algorithm, Algorithm.Category.KEY_AGREEMENT);
    if (algorithm.code() != scheme.code()) {
      throw Checks.invalid(algorithm + " includes a derivation. Name the agreement alone.");
    }
    Curve curve = Curve.of(key);
    Checks.fits(
        scheme == Scheme.ECDH
            && key.type().isKeyPair()
            && curve != null
            && curve.family() != EccFamily.TWISTED_EDWARDS,
        key,
        algorithm);
  }
}
