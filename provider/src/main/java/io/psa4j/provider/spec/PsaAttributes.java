package io.psa4j.provider.spec;

import static java.util.Objects.requireNonNull;

import io.psa4j.keys.KeyAttributes;
import java.security.KeyStore;
import java.security.spec.AlgorithmParameterSpec;

/**
 * PSA attributes for a JCA generator or a KeyStore entry. The key gets exactly this policy.
 *
 * <p>A type or size that is left out is the generator's default, or the entry's key's own. A
 * generator makes volatile keys only; on an entry, an id names the key for the PSA API too.
 */
public record PsaAttributes(KeyAttributes attributes)
    implements AlgorithmParameterSpec, KeyStore.Entry.Attribute {
  /** Checks that there are attributes. */
  public PsaAttributes {
    requireNonNull(attributes);
  }

  @Override
  public String getName() {
    return "psa.attributes";
  }

  @Override
  public String getValue() {
    return attributes.toString();
  }
}
