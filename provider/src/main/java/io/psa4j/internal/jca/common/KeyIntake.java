package io.psa4j.internal.jca.common;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.internal.key.KeyHandle;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.internal.support.Secrets;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.PsaKey;
import java.security.InvalidKeyException;
import java.security.Key;
import java.security.MessageDigest;
import javax.crypto.SecretKey;
import org.jspecify.annotations.Nullable;

/**
 * Turns the keys given to one engine object into PSA keys. JSSE gives the same one for each record.
 */
public final class KeyIntake {
  private final Backend backend;
  private final KeyType secretType;

  private byte[] lastEncoding = {};
  private @Nullable KeySlot last;

  public KeyIntake(Backend backend, KeyType secretType) {
    this.backend = backend;
    this.secretType = secretType;
  }

  /**
   * Like {@link #resolve}, and refuses a key of another type: PSA's CBC, say, takes its block
   * cipher from the key, where a JCA name states it.
   */
  public PsaKey resolveExactly(@Nullable Key key) throws InvalidKeyException {
    PsaKey resolved = resolve(key);
    KeyType type = resolved.attributes().type();
    if (!type.keyPair().equals(secretType)) {
      throw Failures.invalidKey("This needs a key of type " + secretType + ", not " + type + ".");
    }
    // Only AES checks the name, as in the JDK. JSSE gives its other keys arbitrary ones.
    if (secretType.equals(KeyType.AES)
        && !(key instanceof KeyHandle)
        && !"AES".equalsIgnoreCase(requireNonNull(key).getAlgorithm())) {
      throw Failures.invalidKey("The key's algorithm must be AES.");
    }
    return resolved;
  }

  /** Like {@link #resolve}, for a private or public key that is likely to come again. */
  public PsaKey resolveLasting(@Nullable Key key) throws InvalidKeyException {
    if (key == null || key instanceof KeyHandle) {
      return resolve(key);
    }
    PsaKey known = backend.recentKeys.get(key);
    if (known == null) {
      // Taken first, so that a key that changes meanwhile is read again next time.
      byte[] print = RecentKeys.printOf(key);
      known = resolve(key);
      backend.recentKeys.put(key, print, known);
    }
    return known;
  }

  public PsaKey resolve(@Nullable Key key) throws InvalidKeyException {
    if (key == null) {
      throw Failures.invalidKey("No key was given.");
    }
    if (key instanceof KeyHandle handle) {
      return handle;
    }
    if (key instanceof SecretKey && secretType.isAsymmetric()) {
      throw Failures.invalidKey("This needs a public or a private key, not a secret one.");
    }
    try {
      if (!(key instanceof SecretKey)) {
        return backend.importPlain(key, secretType, null);
      }
      byte[] encoding = key.getEncoded();
      if (last == null || encoding == null || !MessageDigest.isEqual(encoding, lastEncoding)) {
        last = backend.importPlain(key, secretType, null);
        Secrets.wipe(lastEncoding);
        lastEncoding = requireNonNull(encoding).clone();
      }
      return last;
    } catch (PsaException e) {
      throw Failures.invalidKey(e);
    }
  }
}
