package io.psa4j.admin;

import io.psa4j.internal.key.KeyReference;
import io.psa4j.internal.text.Text;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * An entry of a {@link ReferenceFile}: a pointer to a private key with its chain, or a trusted
 * certificate.
 */
public final class ReferenceEntry {
  /**
   * Where a key is.
   *
   * @param keyStore the absolute path of a {@code PSA} file, or empty for the live store
   * @param alias the key's there, when the reference was made
   * @param keyId as {@link Entries#list} has it
   * @param algorithm the key's name in the JCA
   */
  public record Target(Optional<String> keyStore, String alias, int keyId, String algorithm) {}

  private final String alias;
  final @Nullable KeyReference reference;
  private final List<X509Certificate> certificates;

  ReferenceEntry(
      String alias, @Nullable KeyReference reference, List<X509Certificate> certificates) {
    this.alias = alias;
    this.reference = reference;
    this.certificates = List.copyOf(certificates);
  }

  /** Returns its name in the reference file. */
  public String alias() {
    return alias;
  }

  /** Returns what it points to, or nothing for a trusted certificate. */
  public Optional<Target> target() {
    return Optional.ofNullable(reference)
        .map(
            key ->
                new Target(
                    Optional.of(key.file()).filter(file -> !file.isEmpty()),
                    key.alias(),
                    key.id(),
                    key.algorithm()));
  }

  /** Returns a key's chain, its own certificate first, or else the trusted certificate. */
  public List<X509Certificate> certificates() {
    return certificates;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ReferenceEntry entry
        && alias.equals(entry.alias)
        && Objects.equals(reference, entry.reference)
        && certificates.equals(entry.certificates);
  }

  @Override
  public int hashCode() {
    return alias.hashCode();
  }

  @Override
  public String toString() {
    return Text.quote(alias) + ": " + (reference == null ? "a trusted certificate" : reference);
  }
}
