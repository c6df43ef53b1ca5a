package io.psa4j.internal.jca.agreement;

import io.psa4j.PsaException;
import io.psa4j.engine.Interruptible;
import io.psa4j.engine.InterruptibleKeyAgreement;
import io.psa4j.internal.jca.common.Backend;
import io.psa4j.internal.jca.common.Failures;
import io.psa4j.internal.jca.common.KeyIntake;
import io.psa4j.internal.jca.common.KeyPairKind;
import io.psa4j.internal.jca.common.Slices;
import io.psa4j.internal.jcakey.JcaKeys;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.security.InvalidAlgorithmParameterException;
import java.security.InvalidKeyException;
import java.security.PrivateKey;
import java.security.PublicKey;
import javax.crypto.SecretKey;
import org.jspecify.annotations.Nullable;

/** ECDH in slices. */
public final class SlicedKeyAgreement extends InterruptibleKeyAgreement {
  private final Backend backend;
  private final KeyPairKind kind;
  private @Nullable PsaKey key;

  public SlicedKeyAgreement(Backend backend, KeyPairKind kind) {
    this.backend = backend;
    this.kind = kind;
  }

  @Override
  public void init(PrivateKey own) throws InvalidKeyException {
    key = null;
    PsaKey resolved = new KeyIntake(backend, KeyType.RAW_DATA).resolve(own);
    try {
      kind.check(resolved.attributes(), "ECDH");
      backend.crypto().checkKeyUsage(resolved, Algorithm.ECDH, KeyUsage.DERIVE);
    } catch (PsaException e) {
      throw Failures.invalidKey(e);
    }
    key = resolved;
  }

  @Override
  public Interruptible<byte[]> generateSecret(PublicKey peer) throws InvalidKeyException {
    try {
      return Slices.of(
          this, backend.crypto().interruptible().rawAgree(key(), Algorithm.ECDH, point(peer)));
    } catch (PsaException e) {
      throw Failures.invalidKey(e);
    }
  }

  @Override
  public Interruptible<SecretKey> generateSecret(PublicKey peer, KeyAttributes attributes)
      throws InvalidKeyException, InvalidAlgorithmParameterException {
    byte[] point = point(peer);
    try {
      KeySlot.of(key()).checkAlive();
    } catch (PsaException e) {
      throw Failures.invalidKey(e);
    }
    try {
      return Slices.of(
          this,
          backend.crypto().interruptible().agree(key(), Algorithm.ECDH, point, attributes),
          JcaKeys::secret);
    } catch (PsaException e) {
      throw Failures.invalidParameters(e);
    }
  }

  private PsaKey key() {
    if (key == null) {
      throw new IllegalStateException("The engine has no key. Call init.");
    }
    return key;
  }

  private byte[] point(PublicKey peer) throws InvalidKeyException {
    KeyPairKind same = KeyPairKind.only(key().attributes());
    PsaKey theirs = new KeyIntake(backend, KeyType.RAW_DATA).resolve(peer);
    try {
      same.check(theirs.attributes(), "An agreement with this private key");
      return backend.crypto().exportPublicKey(theirs);
    } catch (PsaException e) {
      throw Failures.invalidKey(e);
    }
  }
}
