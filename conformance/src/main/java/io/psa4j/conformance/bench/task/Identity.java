package io.psa4j.conformance.bench.task;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.SecureRandom;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.security.spec.PKCS8EncodedKeySpec;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Date;
import java.util.List;
import org.bouncycastle.asn1.sec.SECObjectIdentifiers;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;
import org.bouncycastle.cert.X509v3CertificateBuilder;
import org.bouncycastle.crypto.AsymmetricCipherKeyPair;
import org.bouncycastle.crypto.ec.CustomNamedCurves;
import org.bouncycastle.crypto.generators.ECKeyPairGenerator;
import org.bouncycastle.crypto.params.ECKeyGenerationParameters;
import org.bouncycastle.crypto.params.ECNamedDomainParameters;
import org.bouncycastle.crypto.util.PrivateKeyInfoFactory;
import org.bouncycastle.crypto.util.SubjectPublicKeyInfoFactory;
import org.bouncycastle.operator.ContentSigner;
import org.bouncycastle.operator.DefaultDigestAlgorithmIdentifierFinder;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.operator.bc.BcECContentSignerBuilder;
import org.bouncycastle.util.io.pem.PemObject;
import org.bouncycastle.util.io.pem.PemReader;
import org.bouncycastle.util.io.pem.PemWriter;

/** A private key and its certificate, as the JDK's own objects. Forks get them from PEM files. */
record Identity(PrivateKey key, Certificate certificate) {
  KeyStore.PrivateKeyEntry entry() {
    return new KeyStore.PrivateKeyEntry(key, new Certificate[] {certificate});
  }

  /** Reads the first identities of a file. */
  static List<Identity> read(Path file, String algorithm, int count)
      throws IOException, GeneralSecurityException {
    KeyFactory keys = KeyFactory.getInstance(algorithm);
    CertificateFactory certificates = CertificateFactory.getInstance("X.509");
    List<Identity> identities = new ArrayList<>();
    try (PemReader in = new PemReader(Files.newBufferedReader(file, US_ASCII))) {
      while (identities.size() < count) {
        identities.add(
            new Identity(
                keys.generatePrivate(new PKCS8EncodedKeySpec(in.readPemObject().getContent())),
                certificates.generateCertificate(
                    new ByteArrayInputStream(in.readPemObject().getContent()))));
      }
    }
    return identities;
  }

  /** Writes new identities, all different, so that no cache of certificates helps anyone. */
  static void generate(Path file, String algorithm, int count)
      throws IOException, GeneralSecurityException, OperatorCreationException {
    // The JDK would take half a minute over 10,000 of them.
    ECKeyPairGenerator p256 = new ECKeyPairGenerator();
    p256.init(
        new ECKeyGenerationParameters(
            new ECNamedDomainParameters(
                SECObjectIdentifiers.secp256r1, CustomNamedCurves.getByName("secp256r1")),
            new SecureRandom()));
    AlgorithmIdentifier ecdsa = new AlgorithmIdentifier(X9ObjectIdentifiers.ecdsa_with_SHA256);
    ContentSigner issuer =
        new BcECContentSignerBuilder(
                ecdsa, new DefaultDigestAlgorithmIdentifierFinder().find(ecdsa))
            .build(p256.generateKeyPair().getPrivate());
    try (PemWriter out = new PemWriter(Files.newBufferedWriter(file, US_ASCII))) {
      for (int i = 0; i < count; i++) {
        byte[] key;
        SubjectPublicKeyInfo publicKey;
        if (algorithm.equals("EC")) {
          AsymmetricCipherKeyPair pair = p256.generateKeyPair();
          key = PrivateKeyInfoFactory.createPrivateKeyInfo(pair.getPrivate()).getEncoded();
          publicKey = SubjectPublicKeyInfoFactory.createSubjectPublicKeyInfo(pair.getPublic());
        } else {
          KeyPairGenerator generator = KeyPairGenerator.getInstance(algorithm);
          if (algorithm.equals("RSA")) {
            generator.initialize(2048);
          }
          KeyPair pair = generator.generateKeyPair();
          key = pair.getPrivate().getEncoded();
          publicKey = SubjectPublicKeyInfo.getInstance(pair.getPublic().getEncoded());
        }
        out.writeObject(new PemObject("PRIVATE KEY", key));
        out.writeObject(new PemObject("CERTIFICATE", certify(publicKey, i, issuer)));
      }
    }
  }

  private static byte[] certify(SubjectPublicKeyInfo key, int number, ContentSigner issuer)
      throws IOException {
    Instant now = Instant.now();
    return new X509v3CertificateBuilder(
            new X500Name("CN=Benchmark issuer"),
            BigInteger.valueOf(number + 1L),
            Date.from(now.minus(Duration.ofDays(1))),
            Date.from(now.plus(Duration.ofDays(30))),
            new X500Name("CN=" + Fixtures.alias(number)),
            key)
        .build(issuer)
        .getEncoded();
  }
}
