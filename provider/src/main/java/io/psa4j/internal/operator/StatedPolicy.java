package io.psa4j.internal.operator;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.admin.NewEntry;
import io.psa4j.internal.key.Policy;
import io.psa4j.internal.usage.WorkingUses;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * A policy in words. A policy cannot be widened again, so one under which a key could not do what
 * is stated is refused; the provider is asked, with the key itself.
 *
 * @param algorithms at most two
 */
public record StatedPolicy(List<Words.Use> uses, List<Algorithm> algorithms, boolean uncached) {

  public boolean isStated() {
    return !uses.isEmpty() || !algorithms.isEmpty() || uncached;
  }

  /**
   * Gives a key that is on its way in the stated policy, or else that of a plain key in a KeyStore.
   */
  public NewEntry apply(NewEntry entry, boolean allowsExport) throws PsaException {
    boolean exports = uses.stream().anyMatch(use -> use.flags().contains(KeyUsage.EXPORT));
    NewEntry widest = entry.withEveryUse(allowsExport || exports);
    return isStated() ? widest.withChosenPolicy(this::narrow) : widest;
  }

  /**
   * Returns a key's attributes with the stated policy. What is not stated stays, if it is of use.
   */
  public KeyAttributes narrow(PsaKey key) throws PsaException {
    KeyAttributes present = key.attributes();
    List<Algorithm> stated = algorithms;
    for (Algorithm algorithm : stated) {
      if (!Policy.includes(present, algorithm)) {
        throw wider(present, "the algorithm " + Words.algorithm(algorithm));
      }
    }
    KeyAttributes next =
        stated.isEmpty()
            ? present
            : present
                .withAlgorithm(stated.get(0))
                .withSecondAlgorithm(stated.size() > 1 ? stated.get(1) : Algorithm.NONE);
    Set<KeyUsage> usage = usage(key, next);
    for (Algorithm algorithm : stated) {
      if (Collections.disjoint(usage, WorkingUses.of(key, algorithm))) {
        throw useless(
            present,
            "use " + Words.algorithm(algorithm) + (uses.isEmpty() ? "" : " for the stated usage"));
      }
    }
    return next.withUsage(usage);
  }

  private Set<KeyUsage> usage(PsaKey key, KeyAttributes next) throws PsaException {
    KeyAttributes present = key.attributes();
    Set<KeyUsage> possible = EnumSet.copyOf(WorkingUses.MANAGEMENT);
    if (uses.isEmpty() && algorithms.isEmpty()) {
      possible.addAll(present.usage());
    }
    possible.addAll(WorkingUses.of(key, next.algorithm()));
    possible.addAll(WorkingUses.of(key, next.secondAlgorithm()));
    possible.retainAll(present.usage());
    // Caching is no use of a key, and whoever forgot to ask for it would only get a slow one.
    Set<KeyUsage> usage = uses.isEmpty() ? possible : EnumSet.of(KeyUsage.CACHE);
    for (Words.Use use : uses) {
      if (use.flags().stream().noneMatch(possible::contains)) {
        boolean fitsType =
            use.flags().stream()
                .anyMatch(
                    f ->
                        WorkingUses.MANAGEMENT.contains(f)
                            || Policy.everyUse(present.type()).contains(f));
        throw fitsType && use.flags().stream().noneMatch(present.usage()::contains)
            ? wider(present, "the usage " + use.word())
            : useless(
                present,
                use.word()
                    + (fitsType ? " with " + String.join(" or ", Words.algorithms(next)) : ""));
      }
      usage.addAll(use.flags());
    }
    usage.retainAll(possible);
    if (uncached) {
      usage.remove(KeyUsage.CACHE);
    }
    return usage;
  }

  /** Returns a warning about a policy that is likely to disappoint. */
  public static Optional<String> caution(KeyAttributes key) {
    boolean signsWithRsa =
        key.type().equals(KeyType.RSA_KEY_PAIR) && key.usage().contains(KeyUsage.SIGN_MESSAGE);
    String words = String.join(",", Words.algorithms(key));
    return signsWithRsa && words.contains("rsa-pss") != words.contains("rsa-pkcs1v15-sign")
        ? Optional.of(
            "An RSA key for TLS needs --algorithm rsa-pss,rsa-pkcs1v15-sign: TLS 1.3 signs with the"
                + " first, and keytool and some older peers with the second.")
        : Optional.empty();
  }

  private static PsaException wider(KeyAttributes key, String what) {
    return new PsaException(
        Status.NOT_PERMITTED,
        "The key does not permit %s, and a policy cannot be widened. It has %s. Choose among those, or use a new key."
            .formatted(what, Words.policy(key)));
  }

  private static PsaException useless(KeyAttributes key, String what) {
    return new PsaException(
        Status.INVALID_ARGUMENT,
        "This %s key cannot %s. Check --usage and --algorithm.".formatted(Words.kind(key), what));
  }
}
