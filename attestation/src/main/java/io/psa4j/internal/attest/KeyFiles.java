package io.psa4j.internal.attest;

import com.google.gson.JsonObject;
import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.cose.CoseAlgorithm;
import io.psa4j.internal.format.Curve;
import io.psa4j.internal.format.Der;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.format.StandardEncodings;
import io.psa4j.internal.support.Secrets;
import io.psa4j.internal.text.Text;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bouncycastle.asn1.ASN1OctetString;
import org.bouncycastle.asn1.ASN1Sequence;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.sec.ECPrivateKey;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;
import org.bouncycastle.math.ec.ECPoint;

/** Finds out what kind of key a file holds, by its content. The keys are not yet checked. */
public final class KeyFiles {
  private static final Pattern PEM =
      Pattern.compile("-----BEGIN ([A-Z0-9 ]{1,40})-----([^-]*+)(-----END)?");
  private static final List<Curve> CURVES = List.of(Curve.P256, Curve.P384, Curve.P521);
  private static final int DER_SEQUENCE = 0x30;

  /** A megabyte of empty objects would take over 30 MB once parsed. */
  private static final int MAX_JWK_LENGTH = 1 << 16;

  private KeyFiles() {}

  /**
   * Returns a public key, or the secret of a JWK. Nothing else is ever taken for a secret, lest a
   * damaged public key become a MAC key that everyone knows.
   */
  public static KeyData verificationKey(byte[] file) throws PsaException {
    String text = ByteText.text(file);
    if (text != null && Text.strip(text).matches("(?s)\\{[\\s\\h]*\".*")) {
      if (text.length() > MAX_JWK_LENGTH) {
        throw invalid("The JSON is too long to be a JWK. Give one key alone.");
      }
      return jwk(Json.object(text, "The key"));
    }
    byte[] bytes =
        unwrap(
            file,
            List.of("PUBLIC KEY", "CERTIFICATE"),
            "Give the public key, which 'openssl pkey -pubout' makes of a private one.");
    if (bytes.length == 0
        || bytes[0] != DER_SEQUENCE
        || CURVES.stream().anyMatch(c -> bytes.length == 2 * c.privateLength())) {
      return point(bytes);
    }
    try {
      return StandardEncodings.decodePublic(
          Der.parse(
              bytes,
              value ->
                  ASN1Sequence.getInstance(value).size() == 2
                      ? bytes
                      : Der.encode(
                          org.bouncycastle.asn1.x509.Certificate.getInstance(value)
                              .getSubjectPublicKeyInfo())));
    } catch (PsaException e) {
      throw e.status() == Status.INVALID_ARGUMENT ? notAKey() : e;
    }
  }

  /** Returns whether a file is unfit for a secret. PEM, dashes and all, can pass for base64url. */
  public static boolean isPemOrPublic(byte[] file) {
    String text = ByteText.text(file);
    if (text != null && text.contains("-----BEGIN ")) {
      return true;
    }
    try (KeyData key = verificationKey(file)) {
      return !key.type().equals(KeyType.HMAC);
    } catch (PsaException e) {
      return false;
    }
  }

  /** Returns the scalar of an EC key in PKCS#8 or SEC1, as PEM or DER, that fits an algorithm. */
  public static byte[] privateScalar(byte[] file, String algorithm) throws PsaException {
    byte[] der =
        unwrap(
            file,
            List.of("PRIVATE KEY", "EC PRIVATE KEY"),
            "Give a private key that is not encrypted; 'openssl pkey' decrypts one.");
    byte[] pkcs8 =
        Der.parse(
            der,
            value -> {
              if (!(ASN1Sequence.getInstance(value).getObjectAt(1) instanceof ASN1OctetString)) {
                return der;
              }
              ECPrivateKey sec1 = ECPrivateKey.getInstance(value);
              return Der.encode(
                  new PrivateKeyInfo(
                      new AlgorithmIdentifier(
                          X9ObjectIdentifiers.id_ecPublicKey, sec1.getParametersObject()),
                      sec1));
            });
    try (KeyData key = StandardEncodings.decodePrivate(pkcs8)) {
      if (!CoseAlgorithm.valueOf(algorithm).fits(key.attributes())) {
        throw invalid(
            algorithm
                + " cannot use this key. ES256 needs one on P-256, ES384 on P-384 and ES512 on"
                + " P-521.");
      }
      return key.bytes().clone();
    } finally {
      Secrets.wipe(der);
      Secrets.wipe(pkcs8);
    }
  }

  /** Returns the first PEM block with one of the labels, or else all of the file's bytes. */
  private static byte[] unwrap(byte[] file, List<String> labels, String advice)
      throws PsaException {
    String text = ByteText.text(file);
    if (text == null || !text.contains("-----BEGIN ")) {
      return ByteText.decode(file, "The key");
    }
    String other = "nothing readable";
    for (Matcher block = PEM.matcher(text); block.find(); ) {
      if (labels.contains(block.group(1))) {
        // An environment variable or a JSON string spells line breaks out.
        byte[] bytes = ByteText.base64(block.group(2).replace("\\n", "").replace("\\r", ""));
        if (bytes == null || block.group(3) == null) {
          throw invalid(
              "The " + block.group(1) + " block is damaged, cut short or encrypted. " + advice);
        }
        return bytes;
      }
      other = "a block of the kind " + block.group(1);
    }
    throw invalid("The PEM file holds " + other + ". " + advice);
  }

  /** Takes a point that is uncompressed, compressed, or just its two coordinates. */
  public static KeyData point(byte[] bytes) throws PsaException {
    for (Curve curve : CURVES) {
      int length = curve.privateLength();
      boolean bare = bytes.length == 2 * length;
      if (bare || bytes.length == 2 * length + 1 || bytes.length == length + 1) {
        try {
          ECPoint point =
              curve
                  .parameters()
                  .getCurve()
                  .decodePoint(
                      bare ? org.bouncycastle.util.Arrays.prepend(bytes, (byte) 4) : bytes);
          return new KeyData(
              KeyAttributes.of(KeyType.eccPublicKey(curve.family()), curve.bits()),
              point.getEncoded(false));
        } catch (IllegalArgumentException e) {
          throw invalid(
              "The key is not a point on P-" + curve.bits() + ". Check that it was copied whole.");
        }
      }
    }
    throw notAKey();
  }

  private static KeyData jwk(JsonObject jwk) throws PsaException {
    String type = Json.string(jwk, "kty", "The JWK");
    if ("oct".equals(type)) {
      return new KeyData(KeyAttributes.of(KeyType.HMAC), member(jwk, "k"));
    }
    String name = Json.string(jwk, "crv", "The JWK");
    for (Curve curve : CURVES) {
      if ("EC".equals(type) && ("P-" + curve.bits()).equals(name)) {
        byte[] x = member(jwk, "x");
        byte[] y = member(jwk, "y");
        int length = curve.privateLength();
        if (x.length != length || y.length != length) {
          throw invalid(
              "On "
                  + name
                  + " a JWK's x and y have "
                  + length
                  + " bytes each. Check that it was copied whole.");
        }
        return point(ByteBuffer.allocate(2 * length).put(x).put(y).array());
      }
    }
    throw invalid(
        "The JWK must be one key, with the kty 'oct', or 'EC' and the crv P-256, P-384 or P-521.");
  }

  private static byte[] member(JsonObject jwk, String name) throws PsaException {
    String text = Json.string(jwk, name, "The JWK");
    byte[] bytes = text == null ? null : ByteText.base64(text);
    if (bytes == null) {
      throw invalid("The JWK needs a '" + name + "' in base64url.");
    }
    return bytes;
  }

  private static PsaException notAKey() {
    return invalid(
        "This is not a public key. Give one as PEM, DER, a certificate, a JWK or a raw point.");
  }

  private static PsaException invalid(String message) {
    return new PsaException(Status.INVALID_ARGUMENT, message);
  }
}
