package io.psa4j.conformance.apps;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.nimbusds.jose.EncryptionMethod;
import com.nimbusds.jose.JWEAlgorithm;
import com.nimbusds.jose.JWEEncrypter;
import com.nimbusds.jose.JWEHeader;
import com.nimbusds.jose.JWEObject;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSObject;
import com.nimbusds.jose.JWSVerifier;
import com.nimbusds.jose.Payload;
import com.nimbusds.jose.crypto.DirectDecrypter;
import com.nimbusds.jose.crypto.DirectEncrypter;
import com.nimbusds.jose.crypto.ECDHDecrypter;
import com.nimbusds.jose.crypto.ECDHEncrypter;
import com.nimbusds.jose.crypto.ECDSASigner;
import com.nimbusds.jose.crypto.ECDSAVerifier;
import com.nimbusds.jose.crypto.MACSigner;
import com.nimbusds.jose.crypto.MACVerifier;
import com.nimbusds.jose.crypto.RSAEncrypter;
import com.nimbusds.jose.crypto.RSASSAVerifier;
import com.nimbusds.jose.jwk.Curve;
import java.security.KeyPair;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.Provider;
import java.security.cert.X509Certificate;
import java.security.interfaces.ECPublicKey;
import java.security.interfaces.RSAPublicKey;
import java.util.stream.Stream;
import javax.crypto.SecretKey;
import javax.crypto.spec.SecretKeySpec;
import org.bouncycastle.cert.jcajce.JcaX509CertificateConverter;
import org.bouncycastle.cms.CMSSignedData;
import org.bouncycastle.cms.SignerInformation;
import org.bouncycastle.cms.jcajce.JcaSimpleSignerInfoVerifierBuilder;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Nimbus JOSE and Bouncy Castle's PKIX use opaque keys. Other providers check the results. */
@ParameterizedClass
@MethodSource("stores")
@Tag("outside")
class LibrariesTest extends WithProviderLast {
  private static final String TEXT = "hello";
  private static final byte[] SECRET = "thirty-two bytes of shared value".getBytes(UTF_8);
  private static final RSAPublicKey RSA =
      (RSAPublicKey) Site.CLIENT.getCertificate().getPublicKey();
  private static final ECPublicKey EC = (ECPublicKey) Site.SERVER.getCertificate().getPublicKey();
  private static final Provider BC = new BouncyCastleProvider();

  @Parameter KeyStore store;

  static Stream<Named<KeyStore>> stores() throws Exception {
    return Stream.of(Named.of("PSA", site.open("PSA")), Named.of("PSA-ITS", site.open("PSA-ITS")));
  }

  @ParameterizedTest
  @ValueSource(strings = {"RS256", "PS256"})
  void nimbus_signsWithRsa(String algorithm) throws Exception {
    JWSObject token = unsigned(JWSAlgorithm.parse(algorithm));
    Recipes.signToken(store, "client", token);
    assertVerifies(token, new RSASSAVerifier(RSA));
  }

  @Test
  void nimbus_signsWithEc() throws Exception {
    JWSObject token = unsigned(JWSAlgorithm.ES256);
    token.sign(new ECDSASigner(privateKey("server"), Curve.P_256));
    assertVerifies(token, new ECDSAVerifier(EC));
  }

  @Test
  void nimbus_signsWithHmac() throws Exception {
    JWSObject token = unsigned(JWSAlgorithm.HS256);
    token.sign(new MACSigner(secretKey("HmacSHA256")));
    assertVerifies(token, new MACVerifier(SECRET));
  }

  @Test
  void nimbus_decryptsWithRsa() throws Exception {
    JWEObject token = encrypted(JWEAlgorithm.RSA_OAEP_256, new RSAEncrypter(RSA));
    Recipes.decryptToken(privateKey("client"), token);
    assertThat(token.getPayload()).hasToString(TEXT);
  }

  @ParameterizedTest
  @ValueSource(strings = {"ECDH-ES", "ECDH-ES+A256KW"})
  void nimbus_decryptsWithEc(String algorithm) throws Exception {
    JWEObject token = encrypted(JWEAlgorithm.parse(algorithm), new ECDHEncrypter(EC));
    token.decrypt(new ECDHDecrypter(privateKey("server"), null, Curve.P_256));
    assertThat(token.getPayload()).hasToString(TEXT);
  }

  @Test
  void nimbus_decryptsWithAes() throws Exception {
    JWEObject token = encrypted(JWEAlgorithm.DIR, new DirectEncrypter(SECRET));
    token.decrypt(new DirectDecrypter(secretKey("AES")));
    assertThat(token.getPayload()).hasToString(TEXT);
  }

  @ParameterizedTest
  @CsvSource({
    "client, SHA256withRSA",
    "client, SHA256withRSAandMGF1",
    "server, SHA256withECDSA",
    "signer, Ed25519"
  })
  void pkix_issuesACertificateAndACmsSignature(String alias, String algorithm) throws Exception {
    var draft = Identities.draft(alias, "subject", new KeyPair(EC, null));
    X509Certificate issued =
        new JcaX509CertificateConverter()
            .getCertificate(Recipes.issue(store, alias, algorithm, draft));
    issued.verify(store.getCertificate(alias).getPublicKey(), BC);

    CMSSignedData signed =
        new CMSSignedData(Recipes.signContent(store, alias, algorithm, SECRET).getEncoded());
    SignerInformation signer = signed.getSignerInfos().iterator().next();
    var certificate = signed.getCertificates().getMatches(null).iterator().next();
    assertThat(certificate.getEncoded()).isEqualTo(store.getCertificate(alias).getEncoded());
    assertThat(signed.getSignedContent().getContent()).isEqualTo(SECRET);
    assertThat(
            signer.verify(
                new JcaSimpleSignerInfoVerifierBuilder().setProvider(BC).build(certificate)))
        .isTrue();
  }

  private PrivateKey privateKey(String alias) throws Exception {
    return (PrivateKey) store.getKey(alias, null);
  }

  private SecretKey secretKey(String algorithm) throws Exception {
    store.setKeyEntry(algorithm, new SecretKeySpec(SECRET, algorithm), null, null);
    SecretKey key = (SecretKey) store.getKey(algorithm, null);
    assertThat(key.getEncoded()).isNull();
    return key;
  }

  private static JWSObject unsigned(JWSAlgorithm algorithm) {
    return new JWSObject(new JWSHeader(algorithm), new Payload(TEXT));
  }

  private static void assertVerifies(JWSObject token, JWSVerifier verifier) throws Exception {
    assertThat(JWSObject.parse(token.serialize()).verify(verifier)).isTrue();
  }

  private static JWEObject encrypted(JWEAlgorithm algorithm, JWEEncrypter encrypter)
      throws Exception {
    var token =
        new JWEObject(new JWEHeader(algorithm, EncryptionMethod.A256GCM), new Payload(TEXT));
    token.encrypt(encrypter);
    return JWEObject.parse(token.serialize());
  }
}
