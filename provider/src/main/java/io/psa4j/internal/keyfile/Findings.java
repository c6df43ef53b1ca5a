package io.psa4j.internal.keyfile;

import io.psa4j.PsaException;
import io.psa4j.internal.format.JdkKeys;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.format.KeyFormat;
import io.psa4j.internal.format.StandardEncodings;
import io.psa4j.internal.jcakey.JcaKeys;
import io.psa4j.internal.jcakey.SecretKind;
import io.psa4j.internal.key.KeyReference;
import io.psa4j.internal.support.Secrets;
import io.psa4j.keys.KeyAttributes;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.List;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.x509.Certificate;
import org.jspecify.annotations.Nullable;

/**
 * What the files hold, each thing checked by itself. A key has certificates here only if its source
 * says that they are the key's.
 */
final class Findings {
  final List<SourceKey> keys = new ArrayList<>();
  final List<SourceCertificate> certificates = new ArrayList<>();
  final List<ReferenceContents.Found> references = new ArrayList<>();
  final List<String> notes = new ArrayList<>();

  /** The last thing that was of no use, such as "a public key". */
  @Nullable String passedOver;

  int size() {
    return keys.size() + certificates.size() + references.size();
  }

  void privateKey(
      Origin origin, @Nullable String name, PrivateKeyInfo info, List<X509Certificate> chain)
      throws IOException, PsaException {
    if (info.getPrivateKeyAlgorithm()
        .getAlgorithm()
        .getId()
        .equals(StandardEncodings.REFERENCE_OID)) {
      try {
        references.add(
            new ReferenceContents.Found(
                origin, name, KeyReference.decode(info.getEncoded()), chain));
      } catch (PsaException e) {
        throw origin.blame(e);
      }
      return;
    }
    byte[] pkcs8 = PrivateKeys.withNamedCurve(info).getEncoded();
    boolean pssOnly =
        info.getPrivateKeyAlgorithm().getAlgorithm().equals(PKCSObjectIdentifiers.id_RSASSA_PSS);
    try (KeyData key = StandardEncodings.decodePrivate(pkcs8)) {
      String algorithm = pssOnly ? JcaKeys.PSS : JdkKeys.algorithmOf(key.type());
      keys.add(new SourceKey(origin, name, checked(key), algorithm, chain));
    } catch (PsaException e) {
      throw origin.blame(e);
    } finally {
      Secrets.wipe(pkcs8);
    }
  }

  /** Takes over the array. */
  void secretKey(Origin origin, @Nullable String name, String algorithm, byte[] bytes)
      throws PsaException {
    try (KeyData key = new KeyData(KeyAttributes.of(SecretKind.typeOf(algorithm)), bytes)) {
      keys.add(new SourceKey(origin, name, checked(key), algorithm, List.of()));
    } catch (PsaException e) {
      throw origin.blame(e);
    }
  }

  private static KeyData checked(KeyData key) throws PsaException {
    return KeyFormat.of(key.type()).parse(key.attributes(), key.bytes());
  }

  X509Certificate certificate(Origin origin, @Nullable String name, byte[] der, boolean trusted)
      throws PsaException {
    X509Certificate certificate = parse(origin, der);
    certificates.add(new SourceCertificate(origin, name, certificate, trusted));
    return certificate;
  }

  /** A KeyStore hands out the JDK's certificates, so one that the JDK refuses is of no use. */
  static X509Certificate parse(Origin origin, byte[] der) throws PsaException {
    origin.parse(() -> Certificate.getInstance(der));
    try {
      return (X509Certificate)
          CertificateFactory.getInstance("X.509")
              .generateCertificate(new ByteArrayInputStream(der));
    } catch (CertificateException | RuntimeException e) {
      throw origin.refuse(
          "has a certificate that this JDK does not accept ("
              + e.getMessage()
              + "). Have it issued again, or leave it out.");
    }
  }
}
