package io.psa4j.internal.format;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.text.Text;
import java.io.ByteArrayInputStream;
import java.security.cert.CertificateEncodingException;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Reads the certificates of an entry. */
public final class StoredCertificates {
  private StoredCertificates() {}

  public static List<X509Certificate> parse(String alias, List<byte[]> encoded)
      throws PsaException {
    List<X509Certificate> parsed = new ArrayList<>();
    for (byte[] each : encoded) {
      try {
        parsed.add(
            (X509Certificate)
                CertificateFactory.getInstance("X.509")
                    .generateCertificate(new ByteArrayInputStream(each)));
      } catch (CertificateException e) {
        throw new PsaException(
            Status.DATA_INVALID,
            "This JDK cannot parse a certificate of the entry "
                + Text.quote(alias)
                + ". Replace or delete the entry.",
            e);
      }
    }
    return List.copyOf(parsed);
  }

  public static List<byte[]> encode(List<X509Certificate> certificates) {
    List<byte[]> encoded = new ArrayList<>();
    try {
      for (X509Certificate certificate : certificates) {
        encoded.add(certificate.getEncoded());
      }
    } catch (CertificateEncodingException e) {
      throw new IllegalStateException("A certificate that was parsed has an encoding.", e);
    }
    return encoded;
  }

  /** Returns when the first of them ends. It makes no key objects, so it suits a large store. */
  public static Optional<Instant> firstEnd(List<byte[]> encoded) {
    return encoded.stream().flatMap(each -> end(each).stream()).min(Instant::compareTo);
  }

  private static Optional<Instant> end(byte[] encoded) {
    try {
      return Optional.of(
          org.bouncycastle.asn1.x509.Certificate.getInstance(encoded)
              .getEndDate()
              .getDate()
              .toInstant());
    } catch (RuntimeException e) {
      // The JDK takes some certificates that Bouncy Castle does not.
      try {
        return Optional.of(parse("", List.of(encoded)).get(0).getNotAfter().toInstant());
      } catch (PsaException unreadable) {
        return Optional.empty();
      }
    }
  }
}
