package io.psa4j.internal.jca.cipher;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.jca.common.Failures;
import io.psa4j.internal.jca.common.HeldInput;
import io.psa4j.internal.support.Secrets;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.security.GeneralSecurityException;
import java.security.InvalidAlgorithmParameterException;
import java.security.Provider;
import java.util.Arrays;
import javax.crypto.Cipher;

/** KW and KWP. PSA wraps only keys, so the JCA's bytes pass through a key of raw data. */
final class KeyWrapSession extends WholeSession {
  private static final int SEMIBLOCK = 8;
  private static final KeyAttributes DATA =
      KeyAttributes.of(KeyType.RAW_DATA).withUsage(KeyUsage.EXPORT);

  KeyWrapSession(Setup setup) throws PsaException, InvalidAlgorithmParameterException {
    super(setup, new HeldInput());
    // The JDK gives out the standard check value as its parameters, and so it comes back.
    byte[] standard = CipherParameters.iv(CipherParameters.fresh(setup.cipher(), Secrets.random()));
    if (setup.spec() != null && !Arrays.equals(CipherParameters.iv(setup.spec()), standard)) {
      throw Failures.wrongSpec(setup.spec(), "no parameters, or the standard check value");
    }
    crypto.checkKeyUsage(
        key, setup.cipher().algorithm(), encrypting ? KeyUsage.WRAP : KeyUsage.UNWRAP);
  }

  @Override
  int finalSize(int length) {
    int total = Math.addExact(held.size(), length);
    return encrypting
        ? Math.addExact(total, SEMIBLOCK + (-total & (SEMIBLOCK - 1)))
        : Math.max(0, total - SEMIBLOCK);
  }

  @Override
  byte[] apply(byte[] message) throws PsaException {
    try {
      return applyOwn(message);
    } catch (PsaException e) {
      // The JDK also takes data that is longer than any PSA key.
      byte[] result =
          e.status() == Status.NOT_SUPPORTED
              ? setup.backend().elsewhere(setup.given(), provider -> applyWith(provider, message))
              : null;
      if (result == null) {
        throw e;
      }
      return result;
    }
  }

  private byte[] applyOwn(byte[] message) throws PsaException {
    Algorithm algorithm = setup.cipher().algorithm();
    PsaKey data =
        encrypting
            ? crypto.importKey(DATA, message)
            : crypto.keyWrap().unwrap(DATA, key, algorithm, message);
    try {
      return encrypting ? crypto.keyWrap().wrap(key, algorithm, data) : crypto.exportKey(data);
    } finally {
      crypto.destroyKey(data);
    }
  }

  private byte[] applyWith(Provider provider, byte[] message) throws GeneralSecurityException {
    Cipher other = Cipher.getInstance(setup.cipher().name(), provider);
    other.init(encrypting ? Cipher.ENCRYPT_MODE : Cipher.DECRYPT_MODE, setup.given());
    return other.doFinal(message);
  }
}
