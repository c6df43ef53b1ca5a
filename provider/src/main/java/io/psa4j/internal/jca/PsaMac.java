package io.psa4j.internal.jca;

import io.psa4j.PsaException;
import io.psa4j.crypto.Macs;
import io.psa4j.crypto.SignOperation;
import io.psa4j.internal.core.Policy;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.PsaKey;
import java.security.InvalidAlgorithmParameterException;
import java.security.InvalidKeyException;
import java.security.Key;
import java.security.spec.AlgorithmParameterSpec;
import javax.crypto.MacSpi;
import org.jspecify.annotations.Nullable;

/**
 * A MAC. The JCA cannot tell computing from checking, so the key must permit {@code SIGN_MESSAGE}.
 * The key's algorithm name is ignored, since JSSE gives its keys arbitrary ones.
 */
final class PsaMac extends MacSpi {
  private final Macs macs;
  private final Algorithm algorithm;
  private final KeyIntake intake;
  private @Nullable PsaKey key;
  private @Nullable SignOperation operation;

  PsaMac(Backend backend, Algorithm algorithm) {
    this.macs = backend.crypto.mac();
    this.algorithm = algorithm;
    this.intake = new KeyIntake(backend, KeyType.HMAC);
  }

  @Override
  protected int engineGetMacLength() {
    return Policy.tagLength(KeyType.HMAC, algorithm);
  }

  @Override
  protected void engineInit(Key given, @Nullable AlgorithmParameterSpec parameters)
      throws InvalidKeyException, InvalidAlgorithmParameterException {
    key = null;
    operation = null;
    if (parameters != null) {
      throw Failures.wrongSpec(parameters, "no parameters");
    }
    PsaKey resolved = intake.resolve(given);
    try {
      operation = macs.signSetup(resolved, algorithm);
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
      operation = macs.signSetup(key, algorithm);
    }
    return operation;
  }

  @Override
  protected void engineUpdate(byte input) {
    engineUpdate(new byte[] {input}, 0, 1);
  }

  @Override
  protected void engineUpdate(byte[] input, int offset, int length) {
    try {
      operation().update(input, offset, length);
    } catch (PsaException e) {
      throw Failures.unchecked(e);
    }
  }

  @Override
  protected byte[] engineDoFinal() {
    try {
      return operation().finish();
    } catch (PsaException e) {
      throw Failures.unchecked(e);
    } finally {
      engineReset();
    }
  }

  @Override
  protected void engineReset() {
    operation = null;
  }
}
