package io.psa4j.internal.jca.keystore;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.StoreFault;
import io.psa4j.internal.root.PasswordRoot;
import io.psa4j.internal.store.format.Preamble;
import io.psa4j.internal.store.format.StoreKind;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.provider.spec.PsaAttributes;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.security.Key;
import java.security.KeyStore;
import java.security.KeyStoreException;
import java.security.KeyStoreSpi;
import java.security.PrivateKey;
import java.security.ProviderException;
import java.security.UnrecoverableKeyException;
import java.security.cert.Certificate;
import java.util.Collections;
import java.util.Date;
import java.util.Enumeration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import javax.crypto.SecretKey;
import org.jspecify.annotations.Nullable;

/**
 * What the two KeyStore types share: everything but loading and storing.
 *
 * <p>The store password protects every entry. Key passwords are accepted and unused, as on a token.
 */
abstract class PsaKeyStore extends KeyStoreSpi {
  final Stores stores;
  private final StoreKind kind;
  private volatile @Nullable JcaEntries entries;
  private volatile @Nullable PsaException whyLocked;

  PsaKeyStore(Stores stores, StoreKind kind) {
    this.stores = stores;
    this.kind = kind;
  }

  /** Unlocks a store. */
  interface Unlocking {
    JcaEntries unlock() throws PsaException;
  }

  abstract void load(@Nullable InputStream in, char @Nullable [] password)
      throws IOException, PsaException;

  abstract void store(@Nullable OutputStream out, char @Nullable [] password)
      throws IOException, PsaException;

  /**
   * Gives a stream, whose file the caller may have emptied, what a locked store was loaded from.
   */
  abstract void storeLocked(OutputStream out, PsaException refusal)
      throws IOException, PsaException;

  final void use(JcaEntries unlocked) {
    entries = unlocked;
  }

  /**
   * Unlocks what a stream stands for. Before it prompts, keytool loads the stream without a
   * password, and that must not fail; the KeyStore is then locked, and says so when it is used.
   *
   * @return whether it is unlocked
   */
  final boolean unlockOrDefer(char @Nullable [] password, Unlocking unlocking) throws PsaException {
    try {
      use(unlocking.unlock());
      return true;
    } catch (PsaException e) {
      if (PasswordRoot.isGiven(password)
          || (PasswordRoot.isAvailable(password) && !e.is(StoreFault.WRONG_PASSWORD))) {
        throw e;
      }
      whyLocked = e;
      entries = null;
      return false;
    }
  }

  final JcaEntries entries() throws PsaException {
    JcaEntries unlocked = entries;
    if (unlocked == null) {
      PsaException why = whyLocked;
      throw new PsaException(
          Status.BAD_STATE,
          "The key store is locked: it was loaded without a password, and even its aliases are"
              + " encrypted. "
              + (why != null && why.is(StoreFault.WRONG_PASSWORD)
                  ? "PSA_PASSWORD holds a wrong password for it. " + why.getMessage()
                  : "Load it with its password, or set PSA_PASSWORD."),
          why);
    }
    return unlocked;
  }

  @Override
  public final synchronized void engineLoad(@Nullable InputStream in, char @Nullable [] password)
      throws IOException {
    try {
      load(in, password);
    } catch (PsaException e) {
      throw asIoException(e);
    }
  }

  @Override
  public final synchronized void engineStore(@Nullable OutputStream out, char @Nullable [] password)
      throws IOException {
    try {
      requireUnlocked(out);
      store(out, password);
    } catch (PsaException e) {
      throw asIoException(e);
    }
  }

  /** Saving a locked store would put an empty one in its place. */
  private void requireUnlocked(@Nullable OutputStream out) throws IOException, PsaException {
    try {
      entries();
    } catch (PsaException e) {
      if (out != null) {
        storeLocked(out, e);
      }
      throw e;
    }
  }

  /** {@code KeyStore.load} promises this cause for a wrong password. */
  private static IOException asIoException(PsaException e) {
    return new IOException(e.getMessage(), e.is(StoreFault.WRONG_PASSWORD) ? unrecoverable(e) : e);
  }

  private static UnrecoverableKeyException unrecoverable(PsaException cause) {
    UnrecoverableKeyException e = new UnrecoverableKeyException(cause.getMessage());
    e.initCause(cause);
    return e;
  }

  @Override
  public final boolean engineProbe(InputStream in) throws IOException {
    return Preamble.resembles(kind, in.readNBytes(Preamble.LENGTH));
  }

  private interface Query<T> {
    T run(JcaEntries entries) throws PsaException;
  }

  /** For the methods that can throw nothing checked. An empty answer would hide the failure. */
  private <T> T query(Query<T> query) {
    try {
      return query.run(entries());
    } catch (PsaException e) {
      throw new ProviderException(e.getMessage(), e);
    }
  }

  private Optional<JcaEntries.Parsed> find(String alias) {
    return query(all -> Optional.ofNullable(all.get(alias)));
  }

  private List<Certificate> certificates(JcaEntries.Parsed entry) {
    return query(all -> entry.certificates());
  }

  private interface Change {
    void apply(JcaEntries entries) throws PsaException;
  }

  private void change(Change change) throws KeyStoreException {
    try {
      change.apply(entries());
    } catch (PsaException e) {
      throw new KeyStoreException(e.getMessage(), e);
    }
  }

  @Override
  public final @Nullable Key engineGetKey(String alias, char @Nullable [] unused)
      throws UnrecoverableKeyException {
    try {
      JcaEntries.Parsed entry = entries().get(alias);
      return entry == null ? null : entry.key();
    } catch (PsaException e) {
      throw unrecoverable(e);
    }
  }

  /** Reads key and chain together, so that they match even while someone replaces the entry. */
  @Override
  public final KeyStore.@Nullable Entry engineGetEntry(
      String alias, KeyStore.@Nullable ProtectionParameter unused) throws KeyStoreException {
    try {
      JcaEntries.Parsed entry = entries().get(alias);
      if (entry == null) {
        return null;
      }
      Key key = entry.key();
      if (key instanceof SecretKey secret) {
        return new KeyStore.SecretKeyEntry(secret);
      }
      return key instanceof PrivateKey privateKey
          ? new KeyStore.PrivateKeyEntry(
              privateKey, entry.certificates().toArray(Certificate[]::new))
          : new KeyStore.TrustedCertificateEntry(entry.certificates().get(0));
    } catch (PsaException e) {
      throw new KeyStoreException(e.getMessage(), e);
    }
  }

  @Override
  public final Certificate @Nullable [] engineGetCertificateChain(String alias) {
    return find(alias)
        .filter(JcaEntries.Parsed::isPrivateKey)
        .map(entry -> certificates(entry).toArray(Certificate[]::new))
        .orElse(null);
  }

  @Override
  public final @Nullable Certificate engineGetCertificate(String alias) {
    return find(alias).flatMap(entry -> certificates(entry).stream().findFirst()).orElse(null);
  }

  @Override
  @SuppressWarnings("JavaUtilDate")
  public final @Nullable Date engineGetCreationDate(String alias) {
    return find(alias).map(entry -> Date.from(entry.stored().created())).orElse(null);
  }

  @Override
  public final Enumeration<String> engineAliases() {
    return Collections.enumeration(query(JcaEntries::list));
  }

  @Override
  public final boolean engineContainsAlias(String alias) {
    return query(all -> all.contains(alias));
  }

  @Override
  public final int engineSize() {
    return query(JcaEntries::list).size();
  }

  @Override
  public final boolean engineIsKeyEntry(String alias) {
    return find(alias).filter(JcaEntries.Parsed::isKey).isPresent();
  }

  @Override
  public final boolean engineIsCertificateEntry(String alias) {
    return find(alias).filter(entry -> !entry.isKey()).isPresent();
  }

  @Override
  public final @Nullable String engineGetCertificateAlias(@Nullable Certificate certificate) {
    return query(JcaEntries::list).stream()
        .filter(alias -> certificate != null && certificate.equals(engineGetCertificate(alias)))
        .findFirst()
        .orElse(null);
  }

  @Override
  public final void engineSetKeyEntry(
      String alias, Key key, char @Nullable [] unused, Certificate @Nullable [] chain)
      throws KeyStoreException {
    change(all -> all.putKey(alias, key, chain, null));
  }

  @Override
  public final void engineSetKeyEntry(
      String alias, byte[] protectedKey, Certificate @Nullable [] chain) throws KeyStoreException {
    throw new KeyStoreException(
        "A key that another store has protected cannot be read here. Decrypt it, and pass it as a"
            + " Key.");
  }

  @Override
  public final void engineSetCertificateEntry(String alias, Certificate certificate)
      throws KeyStoreException {
    change(all -> all.putCertificate(alias, certificate));
  }

  @Override
  public final void engineSetEntry(
      String alias, KeyStore.Entry entry, KeyStore.@Nullable ProtectionParameter unused)
      throws KeyStoreException {
    List<KeyAttributes> policies =
        entry.getAttributes().stream()
            .flatMap(
                attribute ->
                    attribute instanceof PsaAttributes psa
                        ? Stream.of(psa.attributes())
                        : Stream.empty())
            .toList();
    if (policies.size() > 1) {
      throw new KeyStoreException("The entry has more than one PsaAttributes. Give it one.");
    }
    KeyAttributes stated = policies.isEmpty() ? null : policies.get(0);
    if (entry instanceof KeyStore.PrivateKeyEntry pair) {
      change(all -> all.putKey(alias, pair.getPrivateKey(), pair.getCertificateChain(), stated));
    } else if (entry instanceof KeyStore.SecretKeyEntry secret) {
      change(all -> all.putKey(alias, secret.getSecretKey(), null, stated));
    } else if (entry instanceof KeyStore.TrustedCertificateEntry trusted) {
      engineSetCertificateEntry(alias, trusted.getTrustedCertificate());
    } else {
      throw new KeyStoreException(
          "An entry of type " + entry.getClass().getName() + " cannot be stored.");
    }
  }

  @Override
  public final void engineDeleteEntry(String alias) throws KeyStoreException {
    change(all -> all.remove(alias));
  }
}
