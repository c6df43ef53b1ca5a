package io.psa4j.internal.jca.common;

import io.psa4j.PsaException;
import io.psa4j.internal.jcakey.JcaKeys;
import io.psa4j.internal.jcakey.PlainKeys;
import io.psa4j.internal.jcakey.SecretKind;
import io.psa4j.internal.support.Secrets;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.provider.spec.PsaOutputSpec;
import java.security.spec.AlgorithmParameterSpec;
import javax.crypto.SecretKey;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** A caller's parameters, with the policy of a {@link PsaOutputSpec} taken apart from the rest. */
public record Output(@Nullable KeyAttributes policy, @Nullable AlgorithmParameterSpec parameters) {
  public static Output of(@Nullable AlgorithmParameterSpec spec) {
    return spec instanceof PsaOutputSpec psa
        ? new Output(psa.attributes(), psa.parameters())
        : new Output(null, spec);
  }

  /** Returns a secret as a key, opaque if a policy was stated, and wipes the array. */
  public SecretKey key(Backend backend, byte[] secret, String algorithm) throws PsaException {
    try {
      if (policy == null) {
        return new SecretKeySpec(secret, algorithm);
      }
      KeyAttributes actual = KeyAttributes.of(SecretKind.typeOf(algorithm));
      return (SecretKey)
          JcaKeys.opaque(
              backend.keys().importKey(PlainKeys.complete(policy, actual), secret), algorithm);
    } finally {
      Secrets.wipe(secret);
    }
  }
}
