package io.psa4j.internal.driver.jca;

import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.format.Curve;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.support.Secrets;
import io.psa4j.keys.KeyAttributes;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.Provider;
import java.security.PublicKey;
import java.util.Arrays;
import javax.crypto.KeyAgreement;
import org.jspecify.annotations.Nullable;

/** ECDH on the NIST curves, and XDH. */
final class ProviderAgreement implements Primitive.Agreement {
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Peer(byte[] bytes, PublicKey key) {}

  private final Library library;
  private final PrivateKey own;
  private final KeyAttributes peerType;
  private final Pool<KeyAgreement> engines;

  /** Parsing a point costs a native library a fifth of an agreement, and peers come again. */
  private volatile @Nullable Peer last;

  private ProviderAgreement(Library library, Provider provider, String name, KeyData key)
      throws GeneralSecurityException {
    this.library = library;
    this.own = library.privateKey(key);
    this.peerType = KeyAttributes.of(key.type().publicKey(), key.attributes().bits());
    this.engines = Pool.of(library, () -> KeyAgreement.getInstance(name, provider));
  }

  static @Nullable ProviderAgreement ecdh(Library library, KeyData key)
      throws GeneralSecurityException {
    return CurveSignatures.isCommon(Curve.of(key.attributes())) ? of(library, "ECDH", key) : null;
  }

  static @Nullable ProviderAgreement xdh(Library library, KeyData key)
      throws GeneralSecurityException {
    Curve curve = Curve.of(key.attributes());
    return curve == Curve.X25519 || (curve == Curve.X448 && !library.isNative())
        ? of(library, "XDH", key)
        : null;
  }

  private static @Nullable ProviderAgreement of(Library library, String name, KeyData key)
      throws GeneralSecurityException {
    Provider provider = library.offering("KeyAgreement", name);
    return provider == null ? null : new ProviderAgreement(library, provider, name, key);
  }

  @Override
  public byte[] agree(byte[] bytes) throws GeneralSecurityException {
    Peer peer = last;
    if (peer == null || !Arrays.equals(peer.bytes(), bytes)) {
      peer = new Peer(bytes.clone(), library.publicKey(new KeyData(peerType, bytes)));
      last = peer;
    }
    KeyAgreement engine = engines.take();
    engine.init(own, Secrets.random());
    engine.doPhase(peer.key(), true);
    // Conscrypt keeps this very array, so the caller's wiping it leaves no copy there either.
    byte[] secret = engine.generateSecret();
    engines.give(engine);
    return secret;
  }
}
