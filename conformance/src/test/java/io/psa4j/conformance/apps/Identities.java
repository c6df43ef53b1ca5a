package io.psa4j.conformance.apps;

import java.io.IOException;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.KeyStore;
import java.security.KeyStore.PrivateKeyEntry;
import java.security.cert.Certificate;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.Date;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import javax.security.auth.x500.X500Principal;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.cert.X509v3CertificateBuilder;
import org.bouncycastle.cert.jcajce.JcaX509CertificateConverter;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;

/** The JDK's own keys with certificates for 127.0.0.1, and its stores and contexts for them. */
public final class Identities {
  private Identities() {}

  public static PrivateKeyEntry selfSigned(String name, String algorithm) {
    try {
      KeyPairGenerator generator = KeyPairGenerator.getInstance(algorithm);
      if (!algorithm.equals("Ed25519")) {
        generator.initialize(algorithm.equals("EC") ? 256 : 2048);
      }
      KeyPair pair = generator.generateKeyPair();
      var signer = new JcaContentSignerBuilder(signatureFor(algorithm)).build(pair.getPrivate());
      Certificate certificate =
          new JcaX509CertificateConverter().getCertificate(draft(name, name, pair).build(signer));
      return new PrivateKeyEntry(pair.getPrivate(), new Certificate[] {certificate});
    } catch (GeneralSecurityException | IOException | OperatorCreationException e) {
      throw new AssertionError(e);
    }
  }

  /** Returns a chain of two for a key, in which an RSA key has issued the first. */
  public static Certificate[] issue(PrivateKeyEntry subject, PrivateKeyEntry issuer)
      throws GeneralSecurityException, IOException, OperatorCreationException {
    KeyPair pair = new KeyPair(subject.getCertificate().getPublicKey(), subject.getPrivateKey());
    X509Certificate above = (X509Certificate) issuer.getCertificate();
    String name = above.getSubjectX500Principal().getName().substring("CN=".length());
    var signer = new JcaContentSignerBuilder(signatureFor("RSA")).build(issuer.getPrivateKey());
    return new Certificate[] {
      new JcaX509CertificateConverter().getCertificate(draft(name, "issued", pair).build(signer)),
      above
    };
  }

  private static String signatureFor(String algorithm) {
    return switch (algorithm) {
      case "Ed25519" -> algorithm;
      case "EC" -> "SHA256withECDSA";
      default -> "SHA256with" + algorithm;
    };
  }

  /** Returns a certificate that lacks only its signature. */
  static X509v3CertificateBuilder draft(String issuer, String subject, KeyPair pair)
      throws IOException {
    Instant now = Instant.now();
    return new JcaX509v3CertificateBuilder(
            new X500Principal("CN=" + issuer),
            BigInteger.ONE,
            Date.from(now.minus(Duration.ofDays(1))),
            Date.from(now.plus(Duration.ofDays(999))),
            new X500Principal("CN=" + subject),
            pair.getPublic())
        .addExtension(
            Extension.subjectAlternativeName,
            false,
            new GeneralNames(
                new GeneralName[] {
                  new GeneralName(GeneralName.iPAddress, "127.0.0.1"),
                  new GeneralName(GeneralName.dNSName, "localhost")
                }));
  }

  /** Returns a key and its chain as PEM. */
  public static String pem(PrivateKeyEntry key) throws GeneralSecurityException {
    return block("PRIVATE KEY", key.getPrivateKey().getEncoded()) + pem(key.getCertificateChain());
  }

  public static String pem(Certificate... chain) throws GeneralSecurityException {
    StringBuilder text = new StringBuilder();
    for (Certificate each : chain) {
      text.append(block("CERTIFICATE", each.getEncoded()));
    }
    return text.toString();
  }

  private static String block(String label, byte[] der) {
    return "-----BEGIN %s-----%n%s%n-----END %s-----%n"
        .formatted(label, Base64.getMimeEncoder().encodeToString(der), label);
  }

  /** Returns a PKCS12 store with the certificates of some keys. */
  public static KeyStore trusting(PrivateKeyEntry... keys)
      throws IOException, GeneralSecurityException {
    KeyStore store = KeyStore.getInstance("PKCS12");
    store.load(null, null);
    for (PrivateKeyEntry key : keys) {
      store.setCertificateEntry("trusted" + store.size(), key.getCertificate());
    }
    return store;
  }

  /** Returns a PKCS12 store with some keys, whose aliases count from "key0". */
  public static KeyStore holding(PrivateKeyEntry... keys)
      throws IOException, GeneralSecurityException {
    KeyStore store = trusting();
    for (PrivateKeyEntry key : keys) {
      store.setEntry("key" + store.size(), key, new KeyStore.PasswordProtection(Site.password()));
    }
    return store;
  }

  public static SSLContext context(KeyStore keys, KeyStore trusted)
      throws GeneralSecurityException {
    KeyManagerFactory managers = KeyManagerFactory.getInstance("SunX509");
    managers.init(keys, Site.password());
    TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(trusted);
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(managers.getKeyManagers(), trust.getTrustManagers(), null);
    return context;
  }
}
