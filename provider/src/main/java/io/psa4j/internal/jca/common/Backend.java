package io.psa4j.internal.jca.common;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.Status;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.internal.driver.Drivers;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.jcakey.JcaKeys;
import io.psa4j.internal.jcakey.PlainKeys;
import io.psa4j.internal.jcakey.SecretKind;
import io.psa4j.internal.key.DriverSets;
import io.psa4j.internal.key.KeyHandle;
import io.psa4j.internal.key.KeyMaker;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import java.security.GeneralSecurityException;
import java.security.Key;
import java.security.Provider;
import java.security.ProviderException;
import java.security.PublicKey;
import java.security.Security;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What the services of one provider share. */
public final class Backend {
  final Provider provider;
  private final PsaCrypto crypto;
  private final Drivers drivers;
  private final KeyMaker keys = new KeyMaker(DriverSets.inJava(), null);
  final RecentKeys recentKeys = new RecentKeys();

  private final References references;

  public Backend(Provider provider, Supplier<Settings> settings, References references) {
    this.references = references;
    this.provider = provider;
    this.crypto = cryptoFor(settings);
    this.drivers = DriverSets.ofIfValid(settings);
  }

  public References references() {
    return references;
  }

  public KeyMaker keys() {
    return keys;
  }

  public PsaCrypto crypto() {
    return crypto;
  }

  public Drivers drivers() {
    return drivers;
  }

  private static PsaCrypto cryptoFor(Supplier<Settings> settings) {
    try {
      return PsaCrypto.create(settings.get());
    } catch (IllegalArgumentException e) {
      // Only the default settings can be wrong here, and this makes do without them.
      return PsaCrypto.create();
    }
  }

  /** A try with another provider. */
  public interface Attempt<T> {
    T with(Provider provider) throws GeneralSecurityException;
  }

  /**
   * Returns the result of the first other provider that does not decline, or null.
   *
   * <p>The JCA can settle on this provider before it has seen the key or the parameters, and does
   * not reconsider. What PSA then cannot serve is handed on from here, so that putting psa4j first
   * breaks no program.
   */
  public <T> @Nullable T elsewhere(Attempt<T> attempt) {
    for (Provider next : Security.getProviders()) {
      try {
        if (next.getClass() != provider.getClass()) {
          return attempt.with(next);
        }
      } catch (GeneralSecurityException
          | IllegalArgumentException
          | UnsupportedOperationException
          | ProviderException e) {
        // This provider declines too.
      }
    }
    return null;
  }

  /** Like {@link #elsewhere(Attempt)}, but a key that has a policy is never handed on. */
  public <T> @Nullable T elsewhere(@Nullable Key key, Attempt<T> attempt) {
    return key == null || key instanceof KeyHandle ? null : elsewhere(attempt);
  }

  /** Returns a plain key as an opaque one with the stated policy, or as it is if none is stated. */
  public Key underPolicy(Key plain, @Nullable KeyAttributes stated) throws PsaException {
    if (stated == null) {
      return plain;
    }
    if (plain instanceof PublicKey) {
      throw new PsaException(
          Status.INVALID_ARGUMENT, "A JCA public key has no policy. State none for it.");
    }
    String algorithm = plain.getAlgorithm();
    return JcaKeys.opaque(importPlain(plain, SecretKind.typeOf(algorithm), stated), algorithm);
  }

  /**
   * Imports a plain key as a volatile one, with the stated policy or else with none to speak of.
   */
  public KeySlot importPlain(Key key, KeyType secretType, @Nullable KeyAttributes stated)
      throws PsaException {
    try (KeyData plain = PlainKeys.read(key, secretType)) {
      KeyAttributes attributes =
          stated == null
              ? PlainKeys.unrestricted(plain.attributes(), /* exportable= */ true)
              : PlainKeys.complete(stated, plain.attributes());
      // HMAC pads its key with zeros, so this is the empty key, which the JDK takes and PSA does
      // not.
      boolean emptyHmac = plain.bytes().length == 0 && secretType.equals(KeyType.HMAC);
      return keys.importKey(attributes, emptyHmac ? new byte[1] : plain.bytes());
    }
  }
}
