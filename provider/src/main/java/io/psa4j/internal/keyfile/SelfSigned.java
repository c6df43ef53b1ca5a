package io.psa4j.internal.keyfile;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.internal.format.Curve;
import io.psa4j.internal.format.Der;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.format.ParameterSet;
import io.psa4j.internal.format.StandardEncodings;
import io.psa4j.internal.jcakey.JcaKeys;
import io.psa4j.internal.key.Aliases;
import io.psa4j.internal.support.Secrets;
import io.psa4j.internal.text.Text;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.math.BigInteger;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.List;
import java.util.Locale;
import javax.security.auth.x500.X500Principal;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.DERBitString;
import org.bouncycastle.asn1.DERNull;
import org.bouncycastle.asn1.DEROctetString;
import org.bouncycastle.asn1.DERSequence;
import org.bouncycastle.asn1.DERUTF8String;
import org.bouncycastle.asn1.nist.NISTObjectIdentifiers;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;
import org.bouncycastle.asn1.pkcs.RSASSAPSSparams;
import org.bouncycastle.asn1.x500.RDN;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x500.style.BCStyle;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.Extensions;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.asn1.x509.TBSCertificate;
import org.bouncycastle.asn1.x509.Time;
import org.bouncycastle.asn1.x509.V3TBSCertificateGenerator;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;
import org.bouncycastle.util.BigIntegers;
import org.bouncycastle.util.IPAddress;
import org.jspecify.annotations.Nullable;

/**
 * The certificate of a key pair that has no other. A KeyStore hands out a private key only with a
 * certificate, and has nowhere else for the public key.
 *
 * @param hosts names and addresses for which it is valid
 */
public record SelfSigned(X500Name subject, List<String> hosts, int days) {
  public static final int USUAL_DAYS = 365;

  private static final int MAX_DAYS = 36_500;
  private static final int MAX_COMMON_NAME = 64;

  /** Stands as the issuer where the key itself cannot sign. Its key is used once and destroyed. */
  private static final X500Name NOBODY = commonName("psa4j throwaway issuer");

  private record Signing(Algorithm algorithm, AlgorithmIdentifier id) {}

  /** Checks what a caller states. A null subject stands for the alias. */
  public static SelfSigned of(
      String alias, @Nullable X500Principal subject, List<String> hosts, int days) {
    if (days < 1 || days > MAX_DAYS) {
      throw new IllegalArgumentException("A certificate lasts from 1 to " + MAX_DAYS + " days.");
    }
    for (String host : hosts) {
      if (!isHost(host)) {
        throw new IllegalArgumentException(
            Text.quote(host)
                + " is not a DNS name or an IP address. Give it in ASCII, with no scheme or port.");
      }
    }
    if (subject != null && subject.getName().isEmpty()) {
      throw new IllegalArgumentException("A certificate's subject cannot be empty.");
    }
    return new SelfSigned(
        subject == null
            ? commonName(Aliases.normalize(alias))
            : X500Name.getInstance(subject.getEncoded()),
        List.copyOf(hosts),
        days);
  }

  private static X500Name commonName(String name) {
    int length = Math.min(MAX_COMMON_NAME, name.codePointCount(0, name.length()));
    String value = name.substring(0, name.offsetByCodePoints(0, length));
    return new X500Name(new RDN[] {new RDN(BCStyle.CN, new DERUTF8String(value))});
  }

  /**
   * Returns the certificate. It is signed before the key has its policy.
   *
   * @param algorithm the key's name in the JCA
   */
  public X509Certificate issue(KeyData pair, String algorithm) throws PsaException {
    boolean pssOnly = algorithm.equals(JcaKeys.PSS);
    PsaCrypto crypto = PsaCrypto.create();
    PsaKey key = crypto.importKey(signer(pair.attributes()), pair.bytes());
    boolean signs = signing(pair.attributes(), pssOnly) != null;
    PsaKey issuer =
        signs
            ? key
            : crypto.generateKey(
                signer(KeyAttributes.of(KeyType.eccKeyPair(EccFamily.SECP_R1), 256)));
    try {
      Signing signing = requireNonNull(signing(issuer.attributes(), pssOnly));
      KeyData publicKey =
          new KeyData(
              pair.attributes().withType(pair.type().publicKey()), crypto.exportPublicKey(key));
      TBSCertificate body =
          body(signs ? subject : NOBODY, signing, StandardEncodings.encode(publicKey, pssOnly));
      byte[] signature =
          crypto.signature().signMessage(issuer, signing.algorithm, Der.encode(body));
      Curve curve = Curve.of(issuer.attributes());
      if (curve != null && curve.isWeierstrass()) {
        int half = signature.length / 2;
        signature =
            sequence(
                new ASN1Integer(BigIntegers.fromUnsignedByteArray(signature, 0, half)),
                new ASN1Integer(BigIntegers.fromUnsignedByteArray(signature, half, half)));
      }
      return Findings.parse(
          new Origin("The new key", null), sequence(body, signing.id, new DERBitString(signature)));
    } finally {
      crypto.destroyKey(key);
      if (!signs) {
        crypto.destroyKey(issuer);
      }
    }
  }

  private static KeyAttributes signer(KeyAttributes key) {
    return KeyAttributes.of(key.type(), key.bits())
        .withUsage(KeyUsage.SIGN_MESSAGE)
        .withAlgorithm(Algorithm.ANY);
  }

  private static byte[] sequence(ASN1Encodable... members) {
    return Der.encode(new DERSequence(members));
  }

  private TBSCertificate body(X500Name issuer, Signing signing, byte[] publicKey) {
    Instant now = Instant.now();
    V3TBSCertificateGenerator body = new V3TBSCertificateGenerator();
    body.setSerialNumber(new ASN1Integer(new BigInteger(127, Secrets.random()).setBit(126)));
    body.setSignature(signing.id);
    body.setIssuer(issuer);
    // A peer whose clock is a little behind must not find it too new.
    body.setStartDate(time(now.minus(Duration.ofMinutes(5))));
    body.setEndDate(time(now.plus(Duration.ofDays(days))));
    body.setSubject(subject);
    body.setSubjectPublicKeyInfo(SubjectPublicKeyInfo.getInstance(publicKey));
    if (!hosts.isEmpty()) {
      GeneralNames names =
          new GeneralNames(hosts.stream().map(SelfSigned::host).toArray(GeneralName[]::new));
      body.setExtensions(
          new Extensions(
              new Extension(
                  Extension.subjectAlternativeName, false, new DEROctetString(Der.encode(names)))));
    }
    return body.generateTBSCertificate();
  }

  private static Time time(Instant instant) {
    return new Time(Date.from(instant), Locale.ROOT);
  }

  static boolean isHost(String host) {
    return IPAddress.isValid(host) || host.matches("(\\*\\.)?([\\w-]{1,63}\\.){0,126}[\\w-]{1,63}");
  }

  private static GeneralName host(String host) {
    return new GeneralName(
        IPAddress.isValid(host) ? GeneralName.iPAddress : GeneralName.dNSName, host);
  }

  /** Returns how a key signs, or null if it only agrees or decapsulates. */
  private static @Nullable Signing signing(KeyAttributes key, boolean pssOnly) {
    if (key.type().equals(KeyType.RSA_KEY_PAIR)) {
      return pssOnly
          ? new Signing(Algorithm.rsaPss(Algorithm.SHA_256), pss())
          : new Signing(
              Algorithm.rsaPkcs1v15Sign(Algorithm.SHA_256),
              new AlgorithmIdentifier(
                  PKCSObjectIdentifiers.sha256WithRSAEncryption, DERNull.INSTANCE));
    }
    Curve curve = Curve.of(key);
    if (curve != null && curve.isWeierstrass()) {
      return curve.bits() <= 256
          ? new Signing(
              Algorithm.ecdsa(Algorithm.SHA_256),
              new AlgorithmIdentifier(X9ObjectIdentifiers.ecdsa_with_SHA256))
          : new Signing(
              Algorithm.ecdsa(Algorithm.SHA_384),
              new AlgorithmIdentifier(X9ObjectIdentifiers.ecdsa_with_SHA384));
    }
    if (curve != null && curve.family() == EccFamily.TWISTED_EDWARDS) {
      return new Signing(Algorithm.PURE_EDDSA, id(curve.oid()));
    }
    ParameterSet set = ParameterSet.of(key);
    return set == null || key.type().equals(KeyType.ML_KEM_KEY_PAIR)
        ? null
        : new Signing(set.isSlhDsa() ? Algorithm.SLH_DSA : Algorithm.ML_DSA, id(set.oid()));
  }

  private static AlgorithmIdentifier id(String oid) {
    return new AlgorithmIdentifier(new ASN1ObjectIdentifier(oid));
  }

  /** SHA-256 for the message and the mask, and a salt of its length. */
  private static AlgorithmIdentifier pss() {
    AlgorithmIdentifier hash =
        new AlgorithmIdentifier(NISTObjectIdentifiers.id_sha256, DERNull.INSTANCE);
    return new AlgorithmIdentifier(
        PKCSObjectIdentifiers.id_RSASSA_PSS,
        new RSASSAPSSparams(
            hash,
            new AlgorithmIdentifier(PKCSObjectIdentifiers.id_mgf1, hash),
            new ASN1Integer(32),
            RSASSAPSSparams.DEFAULT_TRAILER_FIELD));
  }
}
