package io.psa4j.internal.keyfile;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.format.Curve;
import io.psa4j.internal.format.Der;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.format.StandardEncodings;
import io.psa4j.internal.support.Secrets;
import io.psa4j.internal.text.Text;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import java.util.List;
import java.util.regex.Pattern;
import org.bouncycastle.asn1.ASN1Sequence;
import org.bouncycastle.math.ec.ECPoint;

/** Reads the one key in a small file that has no password: that of a device which attests. */
public final class SingleKeys {
  private static final Origin KEY = new Origin("The key", null);
  private static final Pattern PUBLIC = Pattern.compile("PUBLIC KEY|CERTIFICATE");
  private static final Pattern PRIVATE = Pattern.compile("(EC )?PRIVATE KEY");
  private static final List<Curve> CURVES = List.of(Curve.P256, Curve.P384, Curve.P521);
  private static final String DECRYPT =
      "Give a private key that is not encrypted; 'openssl pkey' decrypts one.";
  private static final int DER_SEQUENCE = 0x30;

  /** A megabyte of empty objects would take over 30 MB once parsed. */
  private static final int MAX_JWK_LENGTH = 1 << 16;

  private SingleKeys() {}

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
      return Jwk.verificationKey(KEY, text, CURVES);
    }
    byte[] bytes =
        unwrap(
            file,
            PUBLIC,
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

  /** Returns a private key in PKCS#8 or SEC1, as PEM or DER. */
  public static KeyData privateKey(byte[] file) throws PsaException {
    byte[] der = unwrap(file, PRIVATE, DECRYPT);
    Findings findings = new Findings();
    try {
      DerObjects reader =
          new DerObjects(findings, Passwords.none(DECRYPT), (step, done, total) -> {});
      KEY.parse(() -> reader.readAll(KEY, der));
    } finally {
      Secrets.wipe(der);
    }
    if (findings.keys.size() != 1) {
      findings.keys.forEach(key -> key.data().close());
      throw invalid("The file must hold one private key. Check that it is the right file.");
    }
    return findings.keys.get(0).data();
  }

  /** Returns the first PEM block with one of the labels, or else all of the file's bytes. */
  private static byte[] unwrap(byte[] file, Pattern labels, String advice) throws PsaException {
    String text = ByteText.text(file);
    if (text == null || !text.contains("-----BEGIN ")) {
      return ByteText.decode(file, KEY.toString());
    }
    try {
      return Pem.first(KEY, text, labels);
    } catch (PsaException e) {
      throw invalid(e.getMessage() + " " + advice);
    }
  }

  /** Takes a point that is uncompressed, compressed, or just its two coordinates. */
  static KeyData point(byte[] bytes) throws PsaException {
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

  private static PsaException notAKey() {
    return invalid(
        "This is not a public key. Give one as PEM, DER, a certificate, a JWK or a raw point.");
  }

  private static PsaException invalid(String message) {
    return new PsaException(Status.INVALID_ARGUMENT, message);
  }
}
