package io.psa4j.internal.jca.keygen;

import io.psa4j.PsaException;
import io.psa4j.engine.Interruptible;
import io.psa4j.engine.InterruptibleKeyPairGenerator;
import io.psa4j.internal.jca.common.Backend;
import io.psa4j.internal.jca.common.Failures;
import io.psa4j.internal.jca.common.KeyIntake;
import io.psa4j.internal.jca.common.KeyPairKind;
import io.psa4j.internal.jca.common.Slices;
import io.psa4j.internal.jcakey.JcaKeys;
import io.psa4j.internal.jcakey.PlainKeys;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.PsaKey;
import io.psa4j.provider.spec.PsaAttributes;
import java.security.InvalidAlgorithmParameterException;
import java.security.InvalidKeyException;
import java.security.InvalidParameterException;
import java.security.KeyPair;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.spec.AlgorithmParameterSpec;

/** EC key pairs in slices. */
public final class SlicedKeyPairGenerator extends InterruptibleKeyPairGenerator {
  private final Backend backend;
  private final KeyPairKind kind;
  private KeyAttributes attributes;
  private boolean opaque;

  public SlicedKeyPairGenerator(Backend backend, KeyPairKind kind) {
    this.backend = backend;
    this.kind = kind;
    this.attributes = kind.usual();
  }

  @Override
  public void initialize(int bits) {
    try {
      configure(kind.usual().withBits(bits), /* stated= */ false);
    } catch (InvalidAlgorithmParameterException e) {
      throw Failures.caused(new InvalidParameterException(e.getMessage()), e);
    }
  }

  @Override
  public void initialize(AlgorithmParameterSpec spec) throws InvalidAlgorithmParameterException {
    if (spec instanceof PsaAttributes psa) {
      configure(kind.complete(psa.attributes()), /* stated= */ true);
    } else {
      configure(
          KeyPairKind.namedBy(spec)
              .orElseThrow(() -> Failures.wrongSpec(spec, "PsaAttributes or a supported curve")),
          /* stated= */ false);
    }
  }

  private void configure(KeyAttributes wanted, boolean stated)
      throws InvalidAlgorithmParameterException {
    try {
      backend.keys().checkGenerable(wanted);
      kind.check(wanted, kind.algorithm());
    } catch (PsaException e) {
      throw Failures.invalidParameters(e);
    }
    attributes = wanted;
    opaque = stated;
  }

  @Override
  public Interruptible<KeyPair> generateKeyPair() {
    boolean plain = !opaque;
    KeyAttributes wanted =
        plain ? PlainKeys.unrestricted(attributes, /* exportable= */ true) : attributes;
    try {
      return Slices.of(
          this,
          backend.crypto().interruptible().generateKey(wanted),
          key -> JcaKeys.pair(KeySlot.of(key), kind.algorithm(), plain));
    } catch (PsaException e) {
      throw Failures.unchecked(e);
    }
  }

  @Override
  public Interruptible<PublicKey> exportPublicKey(PrivateKey given) throws InvalidKeyException {
    PsaKey key = new KeyIntake(backend, KeyType.RAW_DATA).resolve(given);
    KeyAttributes half = KeyAttributes.of(key.attributes().type().publicKey());
    try {
      kind.check(key.attributes(), kind.algorithm());
      return Slices.of(
          this,
          backend.crypto().interruptible().exportPublicKey(key),
          point -> JcaKeys.publicKey(backend.keys().importKey(half, point), kind.algorithm()));
    } catch (PsaException e) {
      throw Failures.invalidKey(e);
    }
  }
}
