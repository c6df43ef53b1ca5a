package io.psa4j.cli;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.cli.source.Contents;
import io.psa4j.cli.source.Place;
import io.psa4j.cli.source.SourceCertificate;
import io.psa4j.cli.source.SourceKey;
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
final class ImportNames {
  final Map<String, SourceKey> keys = new LinkedHashMap<>();
  final Map<String, SourceCertificate> certificates = new LinkedHashMap<>();

  private final @Nullable String stated;
  private final Map<String, Place> places = new HashMap<>();
  private final Map<String, Integer> numbers = new HashMap<>();

  ImportNames(Contents contents, @Nullable String stated) throws PsaException {
    this.stated = stated;
    for (SourceKey key : contents.keys()) {
      keys.put(alias(key.place(), key.name(), contents.keys().size() == 1), key);
    }
    boolean alone = contents.keys().isEmpty() && contents.trusted().size() == 1;
    for (SourceCertificate each : contents.trusted()) {
      certificates.put(alias(each.place(), each.name(), alone), each);
    }
  }

  private String alias(Place place, @Nullable String own, boolean principal) throws PsaException {
    if (stated == null) {
      return ownAlias(place, own);
    }
    String stem = principal || own == null ? stated : stated + "-" + Aliases.normalize(own);
    String alias = principal || own != null ? stem : numbered(stem);
    while (places.putIfAbsent(alias, place) != null) {
      alias = numbered(stem);
    }
    return alias;
  }

  private String numbered(String stem) {
    return stem + "-" + numbers.merge(stem, 1, Integer::sum);
  }

  private String ownAlias(Place place, @Nullable String own) throws PsaException {
    if (own == null) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "What is in " + place + " has no name. Give it one with --alias.");
    }
    String alias = Aliases.normalize(own);
    Place other = places.put(alias, place);
    if (other != null) {
      throw new PsaException(
          Status.ALREADY_EXISTS,
          "%s and %s would both get the alias %s. Add --alias, which numbers them."
              .formatted(other, place, Text.quote(alias)));
    }
    return alias;
  }
}
