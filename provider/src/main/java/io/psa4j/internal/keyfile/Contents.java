package io.psa4j.internal.keyfile;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.keyfile.Chains.Identity;
import io.psa4j.internal.text.Text;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * What the sources amount to as a whole. Closing it wipes the keys.
 *
 * @param keys each with its chain, which is empty if the sources have no certificate for it
 * @param trusted what a key store trusts, and every certificate of sources that have no key
 * @param notes what the user should know, such as what was left out
 */
public record Contents(List<SourceKey> keys, List<SourceCertificate> trusted, List<String> notes)
    implements AutoCloseable {
  static Contents of(Findings findings, Progress progress) throws PsaException {
    List<SourceKey> keys = withChains(findings, progress);
    Set<X509Certificate> placed = new HashSet<>();
    keys.forEach(key -> placed.addAll(key.chain()));
    findings.certificates.stream()
        .filter(SourceCertificate::trusted)
        .forEach(each -> placed.add(each.certificate()));

    List<SourceCertificate> trusted = new ArrayList<>();
    List<SourceCertificate> strays = new ArrayList<>();
    for (SourceCertificate each : findings.certificates) {
      if (each.trusted()) {
        trusted.add(each);
      } else if (placed.add(each.certificate())) {
        // One that happens to lie beside a key must not become an authority.
        (keys.isEmpty() ? trusted : strays).add(each);
      }
    }
    for (SourceKey key : keys) {
      if (key.data().type().isKeyPair() && key.chain().isEmpty() && !strays.isEmpty()) {
        // Chains start with an end entity, and the rest of one is no more use to name.
        throw mismatch(
            key,
            strays.stream()
                .filter(each -> each.certificate().getBasicConstraints() < 0)
                .findFirst()
                .orElse(strays.get(0))
                .toString());
      }
    }
    List<String> notes = new ArrayList<>(findings.notes);
    strays.forEach(each -> notes.add("The " + each + " is in no key's chain, and was left out."));
    return new Contents(keys, trusted, notes);
  }

  private static List<SourceKey> withChains(Findings findings, Progress progress)
      throws PsaException {
    Chains chains =
        new Chains(findings.certificates.stream().map(SourceCertificate::certificate).toList());
    List<SourceKey> keys = new ArrayList<>();
    Set<Identity> seen = new HashSet<>();
    int done = 0;
    for (SourceKey key : findings.keys) {
      if (!key.data().type().isKeyPair()) {
        keys.add(key);
      } else {
        Identity identity = Chains.identity(key.data());
        // A folder often has one key twice: alone, and joined to its chain.
        if (seen.add(identity) || key.name() != null) {
          keys.add(key.withChain(chain(chains, key, identity)));
        } else {
          key.data().close();
        }
      }
      progress.at("Checking", ++done, findings.keys.size());
    }
    return keys;
  }

  private static List<X509Certificate> chain(Chains chains, SourceKey key, Identity identity)
      throws PsaException {
    List<X509Certificate> stated = key.chain();
    if (stated.isEmpty()) {
      X509Certificate own = chains.certificateOf(identity);
      return own == null ? List.of() : chains.from(own);
    }
    if (!identity.equals(Chains.identity(stated.get(0)))) {
      throw mismatch(
          key,
          "certificate that it comes with, for "
              + Text.quote(stated.get(0).getSubjectX500Principal()));
    }
    return stated.size() > 1 ? stated : chains.from(stated.get(0));
  }

  private static PsaException mismatch(SourceKey key, String certificate) {
    return new PsaException(
        Status.INVALID_ARGUMENT,
        "The key in "
            + key.origin()
            + " does not match the "
            + certificate
            + ", or any other. Give the certificate that was issued for this key, or none.");
  }

  @Override
  public void close() {
    keys.forEach(key -> key.data().close());
  }
}
