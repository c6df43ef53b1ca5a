package io.psa4j.provider.spec;

import static java.util.Objects.requireNonNull;

import io.psa4j.keys.KeyAttributes;
import java.security.spec.KeySpec;

/**
 * Asks a KeyFactory or SecretKeyFactory for a volatile key with exactly the stated policy.
 *
 * @param key the key, as any spec that the factory takes
 * @param attributes its policy; the type and size may be left out
 */
public record PsaImportSpec(KeySpec key, KeyAttributes attributes) implements KeySpec {
  /** Checks that there are both. */
  public PsaImportSpec {
    requireNonNull(key);
    requireNonNull(attributes);
  }

  /** Leaves the key out, since even the hash code of a key spec can depend on its secret. */
  @Override
  public String toString() {
    return "PsaImportSpec[" + attributes + "]";
  }
}
