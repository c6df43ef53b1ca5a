package io.psa4j.admin;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.format.StandardEncodings;
import io.psa4j.internal.format.StoredCertificates;
import io.psa4j.internal.key.KeyReference;
import io.psa4j.internal.text.Text;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.PKCS12Attribute;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.util.Base64;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import javax.security.auth.x500.X500Principal;

/** Writes references as PKCS12 and as PEM. */
final class ReferenceFormats {
  private static final String NO_BACKUP =
      "A psa4j reference. It holds no key, and is not a backup.";

  private ReferenceFormats() {}

  /** What the JDK's key store takes for a private key. */
  @SuppressWarnings("serial") // It is never serialized.
  private record Pointer(KeyReference reference, String algorithm) implements PrivateKey {
    @Override
    public String getAlgorithm() {
      return algorithm;
    }

    @Override
    public String getFormat() {
      return "PKCS#8";
    }

    @Override
    public byte[] getEncoded() {
      return reference.encode();
    }
  }

  static byte[] pkcs12(Collection<ReferenceEntry> entries, String password) throws PsaException {
    try {
      KeyStore store = KeyStore.getInstance("PKCS12", "SUN");
      store.load(null, null);
      for (ReferenceEntry entry : entries) {
        X509Certificate own = entry.certificates().get(0);
        if (entry.reference == null) {
          store.setCertificateEntry(entry.alias(), own);
        } else {
          store.setEntry(
              entry.alias(),
              new KeyStore.PrivateKeyEntry(
                  new Pointer(entry.reference, own.getPublicKey().getAlgorithm()),
                  linked(entry.certificates()),
                  // It is not encrypted, so the file shows what it is without its password.
                  Set.of(new PKCS12Attribute(StandardEncodings.REFERENCE_OID, NO_BACKUP))),
              new KeyStore.PasswordProtection(password.toCharArray()));
        }
      }
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      store.store(bytes, password.toCharArray());
      return bytes.toByteArray();
    } catch (IOException | GeneralSecurityException e) {
      throw new PsaException(
          Status.NOT_SUPPORTED,
          "The JDK cannot write this as PKCS12: " + Text.printable(String.valueOf(e.getMessage())),
          e);
    }
  }

  /** PKCS12 keeps no order, and finds each issuer by its name. It takes no other certificate. */
  static X509Certificate[] linked(List<X509Certificate> stated) {
    Set<X509Certificate> chain = new LinkedHashSet<>();
    X509Certificate next = stated.get(0);
    while (next != null && chain.add(next)) {
      X500Principal issuer = next.getIssuerX500Principal();
      next =
          stated.stream()
              .filter(
                  each -> !chain.contains(each) && each.getSubjectX500Principal().equals(issuer))
              .findFirst()
              .orElse(null);
    }
    return chain.toArray(X509Certificate[]::new);
  }

  static byte[] pem(KeyReference reference, List<X509Certificate> chain) {
    StringBuilder text =
        new StringBuilder(NO_BACKUP + "\n").append(block("PRIVATE KEY", reference.encode()));
    StoredCertificates.encode(List.of(linked(chain)))
        .forEach(each -> text.append(block("CERTIFICATE", each)));
    return text.toString().getBytes(US_ASCII);
  }

  private static String block(String label, byte[] der) {
    return "-----BEGIN "
        + label
        + "-----\n"
        + Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(der)
        + "\n-----END "
        + label
        + "-----\n";
  }
}
