package io.psa4j.internal.keyfile;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.key.KeyReference;
import io.psa4j.internal.text.Text;
import java.io.IOException;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a file of references holds.
 *
 * @param references each with its chain
 * @param trusted a key store's trusted certificates
 * @param more what else there is, such as "a real key", or null
 */
public record ReferenceContents(
    List<Found> references, List<SourceCertificate> trusted, @Nullable String more) {
  /**
   * A reference of a source.
   *
   * @param name what the source calls it, if anything
   * @param chain its certificates, its own first
   */
  public record Found(
      Origin origin, @Nullable String name, KeyReference reference, List<X509Certificate> chain) {}

  /** Reads a file, with no password but that of reference files. */
  public static ReferenceContents read(Path file, String password)
      throws IOException, PsaException {
    Passwords passwords =
        new Passwords(
            Map.of(KeyReference.PASSWORD_VARIABLE, password),
            question -> {
              throw new PsaException(
                  Status.NOT_PERMITTED,
                  "%s does not open with the password of reference files. If it is one, set %s to its password."
                      .formatted(Text.quote(file), KeyReference.PASSWORD_VARIABLE));
            });
    passwords.expectReferences();
    Findings findings = Sources.find(List.of(file), passwords, (step, done, total) -> {});
    findings.keys.forEach(key -> key.data().close());
    List<X509Certificate> heap =
        findings.certificates.stream().map(SourceCertificate::certificate).toList();
    Chains chains = new Chains(heap);
    List<Found> references = new ArrayList<>();

    for (Found each : findings.references) {
      // PEM has one reference, and all its certificates are that one's chain.
      List<X509Certificate> chain =
          each.chain().isEmpty()
              ? heap
              : each.chain().size() == 1 ? chains.from(each.chain().get(0)) : each.chain();

      references.add(new Found(each.origin(), each.name(), each.reference(), chain));
    }
    return new ReferenceContents(
        references,
        findings.certificates.stream().filter(SourceCertificate::trusted).toList(),
        findings.keys.isEmpty() ? findings.passedOver : "a real key");
  }
}
