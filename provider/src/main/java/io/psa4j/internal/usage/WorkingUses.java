package io.psa4j.internal.usage;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.internal.key.Policy;
import io.psa4j.internal.spec.Fields;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Finds out what a key can do by trying it, so that no policy is set under which it could not. */
public final class WorkingUses {
  /** The flags that are no use of a key with an algorithm. */
  public static final Set<KeyUsage> MANAGEMENT =
      Set.of(KeyUsage.EXPORT, KeyUsage.COPY, KeyUsage.CACHE);

  private static final Set<Status> UNFIT =
      EnumSet.of(Status.NOT_PERMITTED, Status.INVALID_ARGUMENT, Status.NOT_SUPPORTED);

  private WorkingUses() {}

  /** Returns the uses for which a key can be made ready with an algorithm. */
  public static Set<KeyUsage> of(PsaKey key, Algorithm algorithm) throws PsaException {
    Set<KeyUsage> flags =
        algorithm.equals(Algorithm.ANY)
            ? Policy.everyUse(key.attributes().type())
            : EnumSet.noneOf(KeyUsage.class);
    PsaCrypto crypto = PsaCrypto.create();
    for (Algorithm instance : instances(algorithm)) {
      for (KeyUsage flag : key.attributes().usage()) {
        try {
          crypto.checkKeyUsage(key, instance, flag);
          flags.add(flag);
        } catch (PsaException e) {
          // A store that fails for a moment must not cost the key a use.
          if (!UNFIT.contains(e.status())) {
            throw e;
          }
        }
      }
    }
    flags.removeAll(MANAGEMENT);
    return flags;
  }

  /** Returns a few of the algorithms that a wildcard stands for, or the algorithm itself. */
  private static List<Algorithm> instances(Algorithm algorithm) {
    if (!algorithm.isWildcard()) {
      return List.of(algorithm);
    }
    if (algorithm.equals(Algorithm.CCM_STAR_ANY_TAG)) {
      return List.of(Algorithm.CCM_STAR_NO_TAG);
    }
    if (algorithm.is(Algorithm.Category.SIGNATURE)) {
      return Stream.of(Algorithm.SHA_256, Algorithm.SHA_512)
          .map(hash -> withHash(algorithm, hash))
          .toList();
    }
    return algorithm.is(Algorithm.Category.MAC) || algorithm.is(Algorithm.Category.AEAD)
        ? List.of(algorithm.withFullTag(), algorithm.withTagLength(Fields.length(algorithm.code())))
        : List.of();
  }

  public static Algorithm withHash(Algorithm algorithm, Algorithm hash) {
    return Algorithm.fromCode((algorithm.code() & ~Fields.HASH) | (hash.code() & Fields.HASH));
  }
}
