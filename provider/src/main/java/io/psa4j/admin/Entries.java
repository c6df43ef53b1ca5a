package io.psa4j.admin;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.format.StoredCertificates;
import io.psa4j.internal.jcakey.JcaKeys;
import io.psa4j.internal.key.Aliases;
import io.psa4j.internal.key.DriverSets;
import io.psa4j.internal.key.KeyReference;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.internal.keyfile.Chains;
import io.psa4j.internal.keyring.ReferencedKeys;
import io.psa4j.internal.keyring.StoredAliases;
import io.psa4j.internal.keyring.StoredKeyring;
import io.psa4j.internal.text.Text;
import io.psa4j.its.PsaStore;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * The KeyStore entries of the live store or of a {@link KeyStoreFile}, with their policies.
 *
 * <pre>{@code
 * try (PsaStore store = PsaStore.open(Settings.defaults(), password);
 *     KeyImport found = KeyImport.read(List.of(Path.of("server.pem")), null)) {
 *   Entries.of(store).add(found.entries("server"), Set.of());
 * }
 * }</pre>
 *
 * <p>Each change is made whole or not at all, and is durable when it returns. As in the KeyStore,
 * the case of an alias does not count. Thread-safe.
 */
public final class Entries {
  private final Backing backing;
  private final StoredAliases aliases;

  Entries(Backing backing) {
    this.backing = backing;
    this.aliases = backing.keyring().aliases();
  }

  /** Returns the entries of a store's client. They work until the store is closed. */
  public static Entries of(PsaStore store) {
    return new Entries(new Backing.Live(StoredKeyring.of(store)));
  }

  /** Returns the aliases, in the form in which they are stored. It decrypts nothing. */
  public List<String> aliases() throws PsaException {
    return aliases.list();
  }

  /**
   * Returns every key and trusted certificate, in the order of the aliases. Keys without one come
   * last.
   */
  public List<ListedEntry> list() throws PsaException {
    List<ListedEntry> listed = new ArrayList<>();
    Map<String, Optional<Instant>> ends = aliases.survey(StoredCertificates::firstEnd);
    Set<String> keyless = new HashSet<>(ends.keySet());
    backing
        .keyring()
        .forEach(
            (key, names) -> {
              // A salvaged key can name an entry that was lost.
              List<String> present = names.stream().filter(keyless::contains).toList();
              present.forEach(keyless::remove);
              present.forEach(
                  alias ->
                      listed.add(
                          new ListedEntry(
                              ListedEntry.Kind.KEY,
                              Optional.of(alias),
                              Optional.of(key),
                              ends.getOrDefault(alias, Optional.empty()))));
              if (present.isEmpty()) {
                listed.add(
                    new ListedEntry(
                        ListedEntry.Kind.KEY,
                        Optional.empty(),
                        Optional.of(key),
                        Optional.empty()));
              }
            });
    for (String alias : keyless) {
      boolean isCertificate = aliases.get(alias).filter(e -> e.algorithm().isEmpty()).isPresent();
      listed.add(
          new ListedEntry(
              isCertificate ? ListedEntry.Kind.TRUSTED_CERTIFICATE : ListedEntry.Kind.LOST_KEY,
              Optional.of(alias),
              Optional.empty(),
              ends.getOrDefault(alias, Optional.empty())));
    }
    listed.sort(
        Comparator.comparing((ListedEntry entry) -> entry.alias().isEmpty())
            .thenComparing(entry -> entry.alias().orElse(""))
            .thenComparing(entry -> entry.key().map(KeyAttributes::id).orElse(0)));
    return List.copyOf(listed);
  }

  /**
   * Returns the key that an alias holds, or nothing if it is free or holds a trusted certificate.
   */
  public Optional<PsaKey> key(String alias) throws PsaException {
    return aliases.get(Aliases.normalize(alias)).map(Aliases.Entry::key);
  }

  /** Returns the chain of an alias, or its trusted certificate, or nothing. */
  public List<X509Certificate> certificates(String alias) throws PsaException {
    Optional<Aliases.Entry> entry = aliases.get(Aliases.normalize(alias));
    return entry.isEmpty()
        ? List.of()
        : StoredCertificates.parse(alias, entry.get().certificates());
  }

  /**
   * Returns the chain that {@link #renew} would give the key of an alias. It changes nothing.
   *
   * @throws PsaException {@code INVALID_ARGUMENT} if no certificate is for that key
   */
  public List<X509Certificate> chainFor(String alias, List<X509Certificate> certificates)
      throws PsaException {
    return chainFor(alias, privateKeyEntry(alias), certificates);
  }

  private static List<X509Certificate> chainFor(
      String alias, Aliases.Entry entry, List<X509Certificate> certificates) throws PsaException {
    List<X509Certificate> chain =
        Chains.renewed(
            requireNonNull(entry.key()).publicHalf(DriverSets.inJava()),
            certificates,
            StoredCertificates.parse(alias, entry.certificates()));
    if (chain.isEmpty()) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "None of the certificates is for the key of %s, so nothing was changed. If they were issued for a new key, import that with them."
              .formatted(Text.quote(alias)));
    }
    return chain;
  }

  /**
   * Gives the key of an alias a new chain. Its id and its policy stay, and programs go on using it.
   *
   * @param certificates in any order. Of several for the key, one in force is preferred, and then
   *     the one that ends last. If its issuer is not among them, the present chain is searched.
   *     Those that are left over are not stored
   * @return the chain
   * @throws PsaException {@code INVALID_ARGUMENT} if no certificate is for that key
   */
  public List<X509Certificate> renew(String alias, List<X509Certificate> certificates)
      throws PsaException {
    Aliases.Entry entry = privateKeyEntry(alias);
    List<X509Certificate> chain = chainFor(alias, entry, certificates);
    return backing.durably(
        () -> {
          aliases.renew(
              Aliases.normalize(alias),
              requireNonNull(entry.key()),
              StoredCertificates.encode(chain));
          return chain;
        });
  }

  private Aliases.Entry privateKeyEntry(String alias) throws PsaException {
    Aliases.Entry entry = existing(alias);
    if (entry.key() == null || JcaKeys.isSecret(entry.key().attributes().type())) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "The alias %s is taken by a %s, which has no chain. Use another alias."
              .formatted(
                  Text.quote(alias),
                  entry.key() == null ? "trusted certificate" : "key that is secret"));
    }
    return entry;
  }

  private Aliases.Entry existing(String alias) throws PsaException {
    return aliases
        .get(Aliases.normalize(alias))
        .orElseThrow(
            () ->
                new PsaException(
                    Status.DOES_NOT_EXIST,
                    "There is no entry " + Text.quote(alias) + ". 'psa list' shows the aliases."));
  }

  /** Returns whether a reference was written for this store, whatever has become of its key. */
  public boolean isTargetOf(ReferenceEntry entry) throws PsaException {
    KeyReference reference = entry.reference;
    if (reference == null) {
      return false;
    }
    try {
      return reference.store().equals(backing.storeId())
          || backing.keyring().resolve(reference).key() != null;
    } catch (PsaException e) {
      if (e.status() != Status.INVALID_HANDLE) {
        throw e;
      }
      return false;
    }
  }

  /**
   * Returns what stands for an entry in a {@link ReferenceFile}: a reference with the chain of a
   * private key, or a trusted certificate as it is.
   *
   * @throws PsaException {@code NOT_SUPPORTED} for a secret key, whose users would take the
   *     reference for the key
   */
  public ReferenceEntry reference(String alias) throws PsaException {
    String name = Aliases.normalize(alias);
    Aliases.Entry entry = existing(name);
    List<X509Certificate> chain = StoredCertificates.parse(name, entry.certificates());
    if (entry.key() == null) {
      if (!entry.algorithm().isEmpty()) {
        throw new PsaException(
            Status.DOES_NOT_EXIST,
            "The key of " + Text.quote(name) + " is lost. Get it from a backup.");
      }
      return new ReferenceEntry(name, null, chain);
    }
    if (JcaKeys.isSecret(entry.key().attributes().type())) {
      throw new PsaException(
          Status.NOT_SUPPORTED,
          "%s is a secret key, and programs would use the bytes of its reference as the key. Have the program open the store as the type PSA or PSA-ITS."
              .formatted(Text.quote(name)));
    }
    return new ReferenceEntry(
        name,
        new ReferencedKeys(backing.keyring()).refer(name, entry, backing.file(), backing.storeId()),
        chain);
  }

  /**
   * Stores new entries, all or none.
   *
   * @param replaceable the aliases whose entries may give way, and are then retired
   * @throws PsaException {@code ALREADY_EXISTS} if any other alias is taken, or if a certificate
   *     would take a key's place; {@code INVALID_ARGUMENT} if two entries have one alias
   */
  public void add(List<NewEntry> entries, Set<String> replaceable) throws PsaException {
    List<Aliases.NewKey> keys = new ArrayList<>();
    Map<String, byte[]> certificates = new LinkedHashMap<>();
    Set<String> names = new HashSet<>();
    try {
      for (NewEntry entry : entries) {
        if (!names.add(entry.alias())) {
          throw new PsaException(
              Status.INVALID_ARGUMENT,
              "Two of the new entries have the alias "
                  + Text.quote(entry.alias())
                  + ". Give each its own.");
        }
        if (entry.key().isPresent()) {
          keys.add(entry.toKey());
        } else {
          certificates.put(entry.alias(), entry.encodedCertificates().get(0));
        }
      }
      Set<String> mayGo = replaceable.stream().map(Aliases::normalize).collect(Collectors.toSet());
      backing.durably(
          () -> {
            aliases.add(keys, certificates, mayGo);
            return true;
          });
    } finally {
      keys.forEach(key -> key.key().close());
    }
  }

  /**
   * Narrows a key's policy for good, under its id and all its aliases. Programs that hold the key
   * must get it from the store again.
   *
   * @param key one that {@link #key} returned
   * @param policy its usage and its algorithms count, and nothing else
   * @throws PsaException {@code NOT_PERMITTED} if that would widen the policy; {@code
   *     INVALID_ARGUMENT} if it permits nothing; {@code INVALID_HANDLE} if the key is no longer in
   *     use here
   */
  public void restrict(PsaKey key, KeyAttributes policy) throws PsaException {
    if (permitsNothing(policy) && !permitsNothing(key.attributes())) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "That policy permits nothing, and could not be widened again. State the usage and the"
              + " algorithm that stay.");
    }
    backing.durably(
        () -> {
          aliases.restrict(KeySlot.of(key), policy);
          return true;
        });
  }

  /**
   * Returns what has been deleted or replaced, and is still kept.
   *
   * @param earlierPasswords those that a file had before it was given another on another machine;
   *     the live store needs none
   */
  public RetiredEntries retired(char[]... earlierPasswords) throws PsaException {
    return new RetiredEntries(backing, backing.formerEntries(List.of(earlierPasswords)));
  }

  private static boolean permitsNothing(KeyAttributes policy) {
    boolean noAlgorithm =
        policy.algorithm().equals(Algorithm.NONE)
            && policy.secondAlgorithm().equals(Algorithm.NONE);
    return policy.usage().isEmpty() || (noAlgorithm && !policy.usage().contains(KeyUsage.EXPORT));
  }
}
