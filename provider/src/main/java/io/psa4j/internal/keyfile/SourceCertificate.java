package io.psa4j.internal.keyfile;

import io.psa4j.internal.text.Text;
import java.security.cert.X509Certificate;
import org.jspecify.annotations.Nullable;

/**
 * A certificate of a source.
 *
 * @param name what the source calls it, if anything
 * @param trusted whether a key store has it as a trusted entry
 */
public record SourceCertificate(
    Origin origin, @Nullable String name, X509Certificate certificate, boolean trusted) {
  @Override
  public String toString() {
    return "certificate for " + Text.quote(certificate.getSubjectX500Principal()) + " in " + origin;
  }
}
