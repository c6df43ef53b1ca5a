package io.psa4j.conformance.programs;

import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSObject;
import com.nimbusds.jose.Payload;
import com.nimbusds.jose.crypto.RSASSASigner;
import com.nimbusds.jose.crypto.RSASSAVerifier;
import io.jsonwebtoken.Jwts;
import io.jsonwebtoken.security.SignatureAlgorithm;
import java.io.StringReader;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.interfaces.RSAPublicKey;
import java.util.List;
import javax.crypto.SecretKey;
import javax.xml.crypto.dsig.CanonicalizationMethod;
import javax.xml.crypto.dsig.DigestMethod;
import javax.xml.crypto.dsig.SignatureMethod;
import javax.xml.crypto.dsig.Transform;
import javax.xml.crypto.dsig.XMLSignatureFactory;
import javax.xml.crypto.dsig.dom.DOMSignContext;
import javax.xml.crypto.dsig.dom.DOMValidateContext;
import javax.xml.crypto.dsig.spec.C14NMethodParameterSpec;
import javax.xml.crypto.dsig.spec.TransformParameterSpec;
import javax.xml.parsers.DocumentBuilderFactory;
import org.jose4j.jws.JsonWebSignature;
import org.w3c.dom.Document;
import org.xml.sax.InputSource;

/** Signs with the libraries that set parameters before the key. They know nothing of psa4j. */
public final class Tokens {
  private Tokens() {}

  private interface Signing {
    boolean verifies() throws Exception;
  }

  public static void main(String[] arguments) throws Exception {
    KeyStore keys = Frameworks.keys();
    KeyPair rsa = pair(keys, "client");
    KeyPair ec = pair(keys, "server");
    report("jjwt PS256", () -> jjwt(rsa, Jwts.SIG.PS256));
    report("jjwt RS256", () -> jjwt(rsa, Jwts.SIG.RS256));
    report("jjwt ES256", () -> jjwt(ec, Jwts.SIG.ES256));
    report("jjwt EdDSA", () -> jjwt(pair(keys, "signer"), Jwts.SIG.EdDSA));
    report("jose4j PS256", () -> jose4j(rsa, "PS256"));
    report("jose4j ES256", () -> jose4j(ec, "ES256"));
    report(
        "Nimbus PS256",
        () -> {
          JWSObject token = new JWSObject(new JWSHeader(JWSAlgorithm.PS256), new Payload("hello"));
          token.sign(new RSASSASigner(rsa.getPrivate()));
          return token.verify(new RSASSAVerifier((RSAPublicKey) rsa.getPublic()));
        });
    report("XML PSS", () -> xml(rsa));
    KeyStore live = KeyStore.getInstance("PSA-ITS");
    live.load(null, null);
    SecretKey aes = (SecretKey) live.getKey("aes", null);
    report(
        "jjwt A256GCM",
        () -> !Jwts.builder().subject("s").encryptWith(aes, Jwts.ENC.A256GCM).compact().isEmpty());
    report(
        "jjwt A256KW",
        () ->
            !Jwts.builder()
                .subject("s")
                .encryptWith(aes, Jwts.KEY.A256KW, Jwts.ENC.A256GCM)
                .compact()
                .isEmpty());
    SecretKey hmac = (SecretKey) live.getKey("hmac", null);
    report(
        "jjwt HS256",
        () ->
            Jwts.parser()
                    .verifyWith(hmac)
                    .build()
                    .parseSignedClaims(
                        Jwts.builder().subject("s").signWith(hmac, Jwts.SIG.HS256).compact())
                != null);
  }

  private static KeyPair pair(KeyStore keys, String alias) throws GeneralSecurityException {
    return new KeyPair(
        keys.getCertificate(alias).getPublicKey(),
        (PrivateKey) keys.getKey(alias, Frameworks.PASSWORD.toCharArray()));
  }

  private static void report(String name, Signing signing) {
    try {
      System.out.println(name + ": " + signing.verifies());
    } catch (Exception e) {
      System.out.println(name + ": fails with " + e);
    }
  }

  private static boolean jjwt(KeyPair pair, SignatureAlgorithm algorithm) {
    String token = Jwts.builder().subject("s").signWith(pair.getPrivate(), algorithm).compact();
    return Jwts.parser()
        .verifyWith(pair.getPublic())
        .build()
        .parseSignedClaims(token)
        .getPayload()
        .getSubject()
        .equals("s");
  }

  private static boolean jose4j(KeyPair pair, String algorithm) throws Exception {
    JsonWebSignature signer = new JsonWebSignature();
    signer.setPayload("hello");
    signer.setAlgorithmHeaderValue(algorithm);
    signer.setKey(pair.getPrivate());
    // Its own check wants an ECPrivateKey, which promises the private value.
    signer.setDoKeyValidation(!algorithm.startsWith("ES"));
    JsonWebSignature verifier = new JsonWebSignature();
    verifier.setCompactSerialization(signer.getCompactSerialization());
    verifier.setKey(pair.getPublic());
    return verifier.verifySignature();
  }

  private static boolean xml(KeyPair pair) throws Exception {
    Document document =
        DocumentBuilderFactory.newDefaultNSInstance()
            .newDocumentBuilder()
            .parse(new InputSource(new StringReader("<hello/>")));
    XMLSignatureFactory factory = XMLSignatureFactory.getInstance();
    var whole =
        factory.newReference(
            "",
            factory.newDigestMethod(DigestMethod.SHA256, null),
            List.of(factory.newTransform(Transform.ENVELOPED, (TransformParameterSpec) null)),
            null,
            null);
    var info =
        factory.newSignedInfo(
            factory.newCanonicalizationMethod(
                CanonicalizationMethod.INCLUSIVE, (C14NMethodParameterSpec) null),
            factory.newSignatureMethod(SignatureMethod.SHA256_RSA_MGF1, null),
            List.of(whole));
    factory
        .newXMLSignature(info, null)
        .sign(new DOMSignContext(pair.getPrivate(), document.getDocumentElement()));
    var context =
        new DOMValidateContext(pair.getPublic(), document.getDocumentElement().getFirstChild());
    return factory.unmarshalXMLSignature(context).validate(context);
  }
}
