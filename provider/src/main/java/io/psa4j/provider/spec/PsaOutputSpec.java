package io.psa4j.provider.spec;

import static java.util.Objects.requireNonNull;

import io.psa4j.keys.KeyAttributes;
import java.security.spec.AlgorithmParameterSpec;
import org.jspecify.annotations.Nullable;

/**
 * States the policy of the keys that an operation makes: {@code Cipher.unwrap}, {@code
 * KeyAgreement.generateSecret(String)}, a KDF or a KEM. They are then opaque and volatile.
 *
 * <pre>{@code
 * cipher.init(Cipher.UNWRAP_MODE, wrappingKey, new PsaOutputSpec(attributes));
 * }</pre>
 *
 * @param attributes the policy; the type and size may be left out
 * @param parameters what the operation would be given otherwise, such as an IV; or null
 */
public record PsaOutputSpec(KeyAttributes attributes, @Nullable AlgorithmParameterSpec parameters)
    implements AlgorithmParameterSpec {
  /** Checks that there are attributes. */
  public PsaOutputSpec {
    requireNonNull(attributes);
  }

  /** For an operation that needs no parameters. */
  public PsaOutputSpec(KeyAttributes attributes) {
    this(attributes, null);
  }
}
