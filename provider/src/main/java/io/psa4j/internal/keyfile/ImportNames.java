package io.psa4j.internal.keyfile;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.key.Aliases;
import io.psa4j.internal.text.Text;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The aliases of an import. {@code --alias} names the one key, or the one certificate of sources
 * without keys, and stands before the name or the number of every other entry.
 */
public final class ImportNames {
  private final Map<String, SourceKey> keys = new LinkedHashMap<>();
  private final Map<String, SourceCertificate> certificates = new LinkedHashMap<>();

  private final @Nullable String stated;
  private final Map<String, Origin> places = new HashMap<>();
  private final Map<String, Integer> numbers = new HashMap<>();

  public ImportNames(Contents contents, @Nullable String stated) throws PsaException {
    this.stated = stated;
    for (SourceKey key : contents.keys()) {
      keys.put(alias(key.origin(), key.name(), contents.keys().size() == 1), key);
    }
    boolean alone = contents.keys().isEmpty() && contents.trusted().size() == 1;
    for (SourceCertificate each : contents.trusted()) {
      certificates.put(alias(each.origin(), each.name(), alone), each);
    }
  }

  public Map<String, SourceKey> keys() {
    return keys;
  }

  public Map<String, SourceCertificate> certificates() {
    return certificates;
  }

  private String alias(Origin origin, @Nullable String own, boolean principal) throws PsaException {
    if (stated == null) {
      return ownAlias(origin, own);
    }
    String stem = principal || own == null ? stated : stated + "-" + Aliases.normalize(own);
    String alias = principal || own != null ? stem : numbered(stem);
    while (places.putIfAbsent(alias, origin) != null) {
      alias = numbered(stem);
    }
    return alias;
  }

  private String numbered(String stem) {
    return stem + "-" + numbers.merge(stem, 1, Integer::sum);
  }

  private String ownAlias(Origin origin, @Nullable String own) throws PsaException {
    if (own == null) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "What is in " + origin + " has no name. Give it one with --alias.");
    }
    String alias = Aliases.normalize(own);
    Origin other = places.put(alias, origin);
    if (other != null) {
      throw new PsaException(
          Status.ALREADY_EXISTS,
          "%s and %s would both get the alias %s. Add --alias, which numbers them."
              .formatted(other, origin, Text.quote(alias)));
    }
    return alias;
  }
}
