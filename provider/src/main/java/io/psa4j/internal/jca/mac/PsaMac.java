package io.psa4j.internal.jca.mac;

import io.psa4j.PsaException;
import io.psa4j.crypto.SignOperation;
import io.psa4j.internal.jca.common.Backend;
import io.psa4j.internal.jca.common.Failures;
import io.psa4j.internal.jca.common.KeyIntake;
import io.psa4j.internal.jca.common.Others;
import io.psa4j.internal.jca.common.PsaEngine;
import io.psa4j.internal.key.Policy;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.PsaKey;
import java.security.InvalidAlgorithmParameterException;
import java.security.InvalidKeyException;
import java.security.Key;
import java.security.spec.AlgorithmParameterSpec;
import javax.crypto.Mac;
import javax.crypto.MacSpi;
import org.jspecify.annotations.Nullable;

/**
 * A MAC. The JCA cannot tell computing from checking, so the key must permit {@code SIGN_MESSAGE}.
 */
public final class PsaMac extends MacSpi implements PsaEngine, Cloneable {
  private final Backend backend;
  private final String name;
  private final Algorithm algorithm;
  private final KeyType keyType;

  private KeyIntake intake;
  private @Nullable PsaKey key;
  private @Nullable SignOperation operation;
  private boolean updated;

  /** The next provider's MAC, while it serves a plain key. */
  private @Nullable Mac other;

  public PsaMac(Backend backend, String name, Algorithm algorithm, KeyType keyType) {
    this.backend = backend;
    this.name = name;
    this.algorithm = algorithm;
    this.keyType = keyType;
    this.intake = new KeyIntake(backend, keyType);
  }

  @Override
  protected int engineGetMacLength() {
    return other != null ? other.getMacLength() : Policy.tagLength(keyType, algorithm);
  }

  @Override
  protected void engineInit(Key given, @Nullable AlgorithmParameterSpec parameters)
      throws InvalidKeyException, InvalidAlgorithmParameterException {
    key = null;
    other = null;
    engineReset();
    try {
      start(given, parameters);
    } catch (InvalidKeyException | InvalidAlgorithmParameterException refusal) {
      other =
          backend.elsewhere(
              given,
              provider -> {
                Mac next = Mac.getInstance(name, provider);
                next.init(given, parameters);
                return next;
              });
      if (other == null) {
        throw refusal;
      }
    }
  }

  private void start(Key given, @Nullable AlgorithmParameterSpec parameters)
      throws InvalidKeyException, InvalidAlgorithmParameterException {
    if (parameters != null) {
      throw Failures.wrongSpec(parameters, "no parameters");
    }
    PsaKey resolved = intake.resolveExactly(given);
    try {
      operation = backend.crypto().mac().signSetup(resolved, algorithm);
      key = resolved;
    } catch (PsaException e) {
      throw Failures.invalidKey(e);
    }
  }

  private SignOperation operation() throws PsaException {
    if (key == null) {
      throw new IllegalStateException("The Mac has no key. Call init.");
    }
    if (operation == null) {
      operation = backend.crypto().mac().signSetup(key, algorithm);
    }
    return operation;
  }

  @Override
  protected void engineUpdate(byte input) {
    engineUpdate(new byte[] {input}, 0, 1);
  }

  @Override
  protected void engineUpdate(byte[] input, int offset, int length) {
    if (other != null) {
      other.update(input, offset, length);
      return;
    }
    try {
      operation().update(input, offset, length);
      updated |= length > 0;
    } catch (PsaException e) {
      throw Failures.unchecked(e);
    }
  }

  @Override
  protected byte[] engineDoFinal() {
    try {
      return other != null ? other.doFinal() : operation().finish();
    } catch (PsaException e) {
      throw Failures.unchecked(e);
    } finally {
      engineReset();
    }
  }

  @Override
  protected void engineReset() {
    operation = null;
    updated = false;
    if (other != null) {
      other.reset();
    }
  }

  PsaMac withoutKey() {
    return new PsaMac(backend, name, algorithm, keyType);
  }

  @Override
  public Object clone() throws CloneNotSupportedException {
    PsaMac copy = (PsaMac) super.clone();
    copy.intake = new KeyIntake(backend, keyType);
    copy.other = other == null ? null : (Mac) other.clone();
    try {
      copy.operation = updated ? operation().copy() : null;
    } catch (PsaException e) {
      throw Failures.caused(new CloneNotSupportedException(e.getMessage()), e);
    }
    return copy;
  }

  @Override
  public Object besideOthers(Others.Request request) {
    return new DropInMac(this, request);
  }
}
