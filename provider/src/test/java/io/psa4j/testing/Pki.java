package io.psa4j.testing;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.Date;
import java.util.concurrent.atomic.AtomicLong;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.cert.jcajce.JcaX509CertificateConverter;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;

/** Keys and certificates that the JDK makes, once for all tests. */
public final class Pki {
  private static final AtomicLong SERIAL = new AtomicLong();

  public static final Holder ROOT = issue("root", pair("EC"), null, 9);
  public static final Holder MIDDLE = issue("middle", pair("EC"), ROOT, 9);
  public static final Holder EC = issue("ec", pair("EC"), MIDDLE, 9);
  public static final Holder RSA = issue("rsa", pair("RSA"), MIDDLE, 9);

  private Pki() {}

  public record Holder(KeyPair pair, X509Certificate certificate) {
    public String keyPem() {
      return pem("PRIVATE KEY", pair.getPrivate().getEncoded());
    }

    public String certificatePem() throws GeneralSecurityException {
      return pem("CERTIFICATE", certificate.getEncoded());
    }

    /** Returns the chain of one that {@link #MIDDLE} issued. */
    public X509Certificate[] chain() {
      return new X509Certificate[] {certificate, MIDDLE.certificate, ROOT.certificate};
    }
  }

  public static KeyPair pair(String algorithm) {
    try {
      KeyPairGenerator generator = KeyPairGenerator.getInstance(algorithm);
      if (algorithm.startsWith("RSA") || algorithm.equals("DSA")) {
        generator.initialize(1024);
      } else if (algorithm.equals("EC")) {
        generator.initialize(256);
      }
      return generator.generateKeyPair();
    } catch (GeneralSecurityException e) {
      throw new AssertionError(e);
    }
  }

  /** Issues a certificate that ends in so many days. Without an issuer it is self-signed. */
  public static Holder issue(String name, KeyPair pair, Holder issuer, int days) {
    X500Name subject = new X500Name("CN=" + name);
    Instant now = Instant.now();
    try {
      return new Holder(
          pair,
          new JcaX509CertificateConverter()
              .getCertificate(
                  new JcaX509v3CertificateBuilder(
                          issuer == null
                              ? subject
                              : X500Name.getInstance(
                                  issuer.certificate.getSubjectX500Principal().getEncoded()),
                          BigInteger.valueOf(SERIAL.incrementAndGet()),
                          Date.from(now.minus(Duration.ofDays(99))),
                          Date.from(now.plus(Duration.ofDays(days))),
                          subject,
                          pair.getPublic())
                      .build(
                          new JcaContentSignerBuilder("SHA256withECDSA")
                              .build((issuer == null ? pair : issuer.pair).getPrivate()))));
    } catch (GeneralSecurityException | OperatorCreationException e) {
      throw new AssertionError(e);
    }
  }

  public static String pem(String label, byte[] der) {
    return "-----BEGIN %s-----\n%s\n-----END %s-----\n"
        .formatted(
            label, Base64.getMimeEncoder(64, "\n".getBytes(US_ASCII)).encodeToString(der), label);
  }

  public static KeyStore emptyStore(String type) throws IOException, GeneralSecurityException {
    KeyStore store = KeyStore.getInstance(type);
    store.load(null, null);
    return store;
  }

  public static byte[] bytes(KeyStore store, String password)
      throws IOException, GeneralSecurityException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    store.store(out, password.toCharArray());
    return out.toByteArray();
  }
}
