package io.psa4j.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.format.StoredCertificates;
import io.psa4j.internal.jcakey.PlainKeys;
import io.psa4j.internal.key.Aliases;
import io.psa4j.internal.keyfile.SelfSigned;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.Lifetime;
import io.psa4j.keys.PsaKey;
import java.security.cert.X509Certificate;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import javax.security.auth.x500.X500Principal;
import org.jspecify.annotations.Nullable;

/**
 * A key with its certificates, or a trusted certificate, on its way to {@link Entries#add}. Until
 * then its policy can be chosen freely. Unless one is, a key has every use that fits it, and no
 * export.
 *
 * <p>Closing it wipes the key's bytes, which it shares with the entries that its methods return.
 */
public final class NewEntry implements AutoCloseable {
  /** Chooses a policy by trying the key. */
  public interface PolicyChoice {
    /** Returns the policy for a volatile copy of the key, which is destroyed afterwards. */
    KeyAttributes choose(PsaKey key) throws PsaException;
  }

  private final String alias;
  private final @Nullable PendingKey key;
  private final @Nullable KeyAttributes policy;
  private final List<X509Certificate> certificates;
  private final boolean selfSigned;

  NewEntry(
      String alias,
      @Nullable PendingKey key,
      @Nullable KeyAttributes policy,
      List<X509Certificate> certificates,
      boolean selfSigned) {
    this.alias = Aliases.normalize(alias);
    this.key = key;
    this.policy = policy;
    this.certificates = certificates;
    this.selfSigned = selfSigned;
  }

  /** Gives a key pair that has no chain a certificate, since a KeyStore needs one. */
  static NewEntry of(
      String alias, PendingKey key, List<X509Certificate> chain, SelfSigned otherwise)
      throws PsaException {
    boolean bare = chain.isEmpty() && key.type().type().isKeyPair();
    return new NewEntry(alias, key, null, bare ? List.of(key.certify(otherwise)) : chain, bare);
  }

  /**
   * Generates a key. A key pair gets a self-signed certificate for a year, in the name of the
   * alias.
   *
   * @param type its type and its size, and its policy if it states one
   */
  public static NewEntry generate(String alias, KeyAttributes type) throws PsaException {
    return generate(alias, type, null, List.of(), SelfSigned.USUAL_DAYS);
  }

  /**
   * Like {@link #generate(String, KeyAttributes)}, with the details of a key pair's certificate.
   *
   * @param subject null for the alias as the common name
   * @param hosts the DNS names and IP addresses for which it is valid
   * @param days how long it lasts, from 1 to 36,500
   * @throws IllegalArgumentException if one of those three cannot stand in a certificate
   */
  public static NewEntry generate(
      String alias,
      KeyAttributes type,
      @Nullable X500Principal subject,
      List<String> hosts,
      int days)
      throws PsaException {
    checkAlias(alias);
    if (!type.lifetime().equals(Lifetime.VOLATILE)) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "An entry's key gets its id from the store. Leave the id and the lifetime out, or use"
              + " PsaCrypto.generateKey.");
    }
    SelfSigned certificate = SelfSigned.of(alias, subject, hosts, days);
    PendingKey key = PendingKey.generate(type);
    try {
      NewEntry entry = of(alias, key, List.of(), certificate);
      return type.equals(key.type()) ? entry : entry.withPolicy(type);
    } catch (PsaException e) {
      key.wipe();
      throw e;
    }
  }

  /** The command could not name such an entry. */
  static void checkAlias(String alias) throws PsaException {
    if (alias.isBlank() || !UTF_8.newEncoder().canEncode(alias)) {
      throw new PsaException(
          Status.INVALID_ARGUMENT, "The alias is blank, or is not Unicode text. Give a name.");
    }
  }

  /** Returns its alias, in the form in which that is stored. */
  public String alias() {
    return alias;
  }

  /** Returns its key's type and policy, or nothing for a trusted certificate. */
  public Optional<KeyAttributes> key() {
    return key == null
        ? Optional.empty()
        : Optional.of(
            policy != null
                ? policy
                : PlainKeys.usualPolicy(
                    key.type(), key.algorithm(key.type()), /* allowsExport= */ false));
  }

  /** Returns a key's chain, its own certificate first, or else the trusted certificate. */
  public List<X509Certificate> certificates() {
    return certificates;
  }

  /** Returns whether psa4j made its certificate. */
  public boolean isSelfSigned() {
    return selfSigned;
  }

  /**
   * Returns this with every use that fits its key. A trusted certificate stays as it is, here and
   * with a policy.
   *
   * @throws PsaException {@code NOT_SUPPORTED} for a key that could be neither used nor exported
   */
  public NewEntry withEveryUse(boolean exportable) throws PsaException {
    return key == null ? this : under(key, key.everyUse(exportable));
  }

  /**
   * Returns this with the usage and the algorithms of some attributes.
   *
   * @throws PsaException {@code INVALID_ARGUMENT} if the key could then be neither used nor
   *     exported
   */
  public NewEntry withPolicy(KeyAttributes stated) throws PsaException {
    if (key == null) {
      return this;
    }
    NewEntry entry = under(key, stated);
    key.checkOfUse(entry.key().orElseThrow());
    return entry;
  }

  private NewEntry under(PendingKey pending, KeyAttributes stated) {
    return new NewEntry(
        alias,
        pending,
        pending
            .type()
            .withUsage(stated.usage())
            .withAlgorithm(stated.algorithm())
            .withSecondAlgorithm(stated.secondAlgorithm()),
        certificates,
        selfSigned);
  }

  /**
   * Returns this with the policy that is chosen for its key, which is shown under its present one.
   */
  public NewEntry withChosenPolicy(PolicyChoice choice) throws PsaException {
    return key == null ? this : under(key, key.choose(key().orElseThrow(), choice));
  }

  /**
   * Returns this with a chain in the place of the certificate that psa4j made, if that chain is for
   * its key.
   */
  public NewEntry withChainIfFitting(List<X509Certificate> chain) {
    boolean fits =
        selfSigned
            && !chain.isEmpty()
            && Arrays.equals(
                chain.get(0).getPublicKey().getEncoded(),
                certificates.get(0).getPublicKey().getEncoded());
    return fits ? new NewEntry(alias, key, policy, chain, /* selfSigned= */ false) : this;
  }

  /** Returns a copy of the key, which the caller closes. */
  Aliases.NewKey toKey() throws PsaException {
    PendingKey pending = requireNonNull(key);
    List<byte[]> chain = encodedCertificates();
    KeyAttributes attributes = policy != null ? policy : pending.everyUse(/* exportable= */ false);
    return new Aliases.NewKey(
        alias, pending.copy(attributes), pending.algorithm(attributes), chain);
  }

  List<byte[]> encodedCertificates() {
    return StoredCertificates.encode(certificates);
  }

  @Override
  public void close() {
    if (key != null) {
      key.wipe();
    }
  }
}
