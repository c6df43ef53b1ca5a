package io.psa4j.cli.entries;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.admin.Entries;
import io.psa4j.admin.ListedEntry;
import io.psa4j.admin.NewEntry;
import io.psa4j.cli.common.Subcommand;
import io.psa4j.internal.text.Text;
import java.io.IOException;
import java.security.PublicKey;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Decides what certificates that come without a key are for: the chain of a key that is in the
 * store, or trust. A hook that names the wrong alias or the wrong store must not bring trust about.
 *
 * @param loose those of which neither their file nor the user says that they are to be trusted
 */
record Renewal(
    EntriesCommand command, @Nullable String alias, boolean replace, List<X509Certificate> loose) {
  private static final String SUBJECT_ALTERNATIVE_NAME = "2.5.29.17";

  /** A key that comes again without its certificates does not lose them. */
  static List<NewEntry> keepingChains(Entries entries, List<NewEntry> added) throws PsaException {
    List<NewEntry> kept = new ArrayList<>();
    for (NewEntry each : added) {
      kept.add(
          each.isSelfSigned() ? each.withChainIfFitting(entries.certificates(each.alias())) : each);
    }
    return kept;
  }

  boolean isAskedFor(Entries entries) throws PsaException {
    return alias != null && !loose.isEmpty() && entries.key(alias).isPresent();
  }

  void run(Entries entries) throws IOException, PsaException {
    String name = requireNonNull(alias);
    List<X509Certificate> before = entries.certificates(name);
    List<X509Certificate> chain = entries.chainFor(name, loose);
    if (!replace) {
      throw new PsaException(
          Status.ALREADY_EXISTS,
          "The alias %s is taken by a key, so nothing was imported. To give that key this chain, add --replace."
              .formatted(Text.quote(name)));
    }
    boolean changes = !chain.equals(before);
    if (changes) {
      command.confirm(
          "This replaces the chain of %s in %s. The key stays."
              .formatted(Text.quote(name), command.target()));
      entries.renew(name, loose);
    }
    Instant end = chain.get(0).getNotAfter().toInstant();
    command.say(
        (changes ? "Renewed %s in %s: " : "%s in %s has this chain already: ")
                .formatted(Text.quote(name), command.target())
            + "%s for %s, until %s."
                .formatted(
                    Subcommand.count(chain.size(), "certificate"),
                    subject(chain.get(0)),
                    ListCommand.day(Optional.of(end))));
    command.terminal().out().flush();
    loose.stream()
        .filter(each -> !chain.contains(each))
        .limit(10)
        .forEach(
            each ->
                command.note(
                    "The certificate for "
                        + subject(each)
                        + " is not in that chain, and was left out."));
    if (!before.isEmpty()
        && namesHosts(before.get(0))
        && !Arrays.equals(
            before.get(0).getExtensionValue(SUBJECT_ALTERNATIVE_NAME),
            chain.get(0).getExtensionValue(SUBJECT_ALTERNATIVE_NAME))) {
      command.note(
          "Warning: that certificate names other hosts than the one that it has replaced.");
    }
    if (end.isBefore(Instant.now())) {
      command.note("Warning: that certificate has expired.");
    } else if (!before.isEmpty()
        && !isSelfIssued(before.get(0))
        && end.isBefore(before.get(0).getNotAfter().toInstant())) {
      command.note("Warning: that certificate ends before the one that it has replaced.");
    }
  }

  /**
   * Refuses to trust what looks like a renewal that has missed its key.
   *
   * @param entries null if there is no store yet
   */
  void requireMeantForTrust(@Nullable Entries entries, List<NewEntry> added) throws PsaException {
    if (loose.isEmpty()) {
      return;
    }
    Map<PublicKey, String> holders = new HashMap<>();
    Set<String> trusted = new HashSet<>();
    for (ListedEntry each : entries == null ? List.<ListedEntry>of() : entries.list()) {
      String name = each.alias().orElse("");
      if (each.kind() == ListedEntry.Kind.TRUSTED_CERTIFICATE) {
        trusted.add(name);
      } else if (each.expires().isPresent()) {
        holders.putIfAbsent(requireNonNull(entries).certificates(name).get(0).getPublicKey(), name);
      }
    }
    for (NewEntry each : added) {
      X509Certificate certificate = each.certificates().get(0);
      if (!loose.contains(certificate)) {
        continue;
      }
      boolean isIssuedLeaf = certificate.getBasicConstraints() < 0 && !isSelfIssued(certificate);
      if (trusted.contains(each.alias())) {
        X509Certificate former = requireNonNull(entries).certificates(each.alias()).get(0);
        if (isIssuedLeaf
            && replace
            && (former.getBasicConstraints() >= 0 || isSelfIssued(former))) {
          throw refusal(
              certificate, "is no authority's, and would take the place of one. Check --alias");
        }
        continue;
      }
      String holder = holders.get(certificate.getPublicKey());
      if (holder != null && (replace || isIssuedLeaf)) {
        throw refusal(
            certificate,
            "is for the key %s. To renew its chain, give that as --alias, with --replace"
                .formatted(Text.quote(holder)));
      }
      boolean comesWithIssuer =
          loose.stream()
              .anyMatch(
                  other ->
                      other.getSubjectX500Principal().equals(certificate.getIssuerX500Principal()));
      if (replace
          ? !isSelfIssued(certificate) || namesHosts(certificate)
          : isIssuedLeaf && namesHosts(certificate) && comesWithIssuer) {
        throw refusal(
            certificate,
            "looks like part of a server's chain, and %s has no key under that alias. Check --alias and the store, or import the key with it"
                .formatted(command.target()));
      }
    }
  }

  private static PsaException refusal(X509Certificate certificate, String problem) {
    return new PsaException(
        Status.INVALID_ARGUMENT,
        "Nothing was imported: the certificate for %s %s. To trust it, add --trust."
            .formatted(subject(certificate), problem));
  }

  private static String subject(X509Certificate certificate) {
    return Text.quote(certificate.getSubjectX500Principal());
  }

  private static boolean namesHosts(X509Certificate certificate) {
    return certificate.getExtensionValue(SUBJECT_ALTERNATIVE_NAME) != null;
  }

  static boolean isSelfIssued(X509Certificate certificate) {
    return certificate.getSubjectX500Principal().equals(certificate.getIssuerX500Principal());
  }
}
