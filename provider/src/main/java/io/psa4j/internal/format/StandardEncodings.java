package io.psa4j.internal.format;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.keys.KeyAttributes;
import java.io.IOException;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.ASN1Sequence;
import org.bouncycastle.asn1.DEROctetString;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.asn1.x9.ECNamedCurveTable;
import org.bouncycastle.asn1.x9.X9ECParameters;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;
import org.jspecify.annotations.Nullable;

/** Converts between PSA's key formats and the JCA's: PKCS#8 and X.509 SubjectPublicKeyInfo. */
public final class StandardEncodings {
  /** Stands where a PKCS#8 structure names its algorithm, if it holds a reference and no key. */
  public static final String REFERENCE_OID = "2.25.322591812978139608410643638594526368553";

  private StandardEncodings() {}

  /** Returns the PKCS#8 of a key pair, or the SubjectPublicKeyInfo of a public key. */
  public static byte[] encode(KeyData key) {
    return encode(key, /* pssOnly= */ false);
  }

  /** Like {@link #encode(KeyData)}; it can mark an RSA key as one for PSS alone. */
  public static byte[] encode(KeyData key, boolean pssOnly) {
    for (KeyEncoding encoding : KeyEncoding.values()) {
      AlgorithmIdentifier algorithm = encoding.identify(key.attributes());
      if (algorithm != null) {
        if (pssOnly && encoding == KeyEncoding.RSA) {
          algorithm = new AlgorithmIdentifier(KeyEncoding.oid(KeyEncoding.PSS_OID));
        }
        return key.type().isPublicKey()
            ? Der.encode(new SubjectPublicKeyInfo(algorithm, encoding.write(key)))
            : pkcs8(algorithm, encoding.write(key));
      }
    }
    throw new IllegalArgumentException(
        "A key of type " + key.type() + " has no standard encoding.");
  }

  /** Returns the PKCS#8 of an ML-DSA or ML-KEM key pair without its seed, as JDK 25 has it. */
  public static byte[] encodeExpanded(KeyData key) {
    return pkcs8(
        requireNonNull(KeyEncoding.PARAMETER_SET.identify(key.attributes())),
        Der.encode(new DEROctetString(KeyEncoding.expand(key.attributes(), key.bytes()))));
  }

  public static byte[] pkcs8(AlgorithmIdentifier algorithm, byte[] inner) {
    return Der.encode(
        KeyEncoding.sequence(new ASN1Integer(0), algorithm, new DEROctetString(inner)));
  }

  /** Returns the type and bytes of the key in a PKCS#8 structure. They are not yet checked. */
  public static KeyData decodePrivate(byte[] pkcs8) throws PsaException {
    return Der.parse(
        pkcs8,
        value -> {
          PrivateKeyInfo info = PrivateKeyInfo.getInstance(value);
          return decode(
              info.getPrivateKeyAlgorithm(), info.getPrivateKey().getOctets(), /* pair= */ true);
        });
  }

  /** Returns the type and bytes of the key in a SubjectPublicKeyInfo. They are not yet checked. */
  public static KeyData decodePublic(byte[] subjectPublicKeyInfo) throws PsaException {
    return Der.parse(
        subjectPublicKeyInfo,
        value -> {
          SubjectPublicKeyInfo info = SubjectPublicKeyInfo.getInstance(value);
          return decode(
              info.getAlgorithm(), info.getPublicKeyData().getOctets(), /* pair= */ false);
        });
  }

  private static KeyData decode(AlgorithmIdentifier algorithm, byte[] inner, boolean pair)
      throws IOException, PsaException {
    String oid = algorithm.getAlgorithm().getId();
    for (KeyEncoding encoding : KeyEncoding.values()) {
      KeyAttributes named = encoding.recognize(oid, algorithm.getParameters());
      if (named != null && (!pair || named.type().isKeyPair())) {
        KeyAttributes key = pair ? named : named.withType(named.type().publicKey());
        return new KeyData(key, encoding.read(key, inner));
      }
    }
    throw new PsaException(Status.NOT_SUPPORTED, whyUnsupported(algorithm));
  }

  private static String whyUnsupported(AlgorithmIdentifier algorithm) {
    ASN1ObjectIdentifier oid = algorithm.getAlgorithm();
    if (oid.getId().equals(REFERENCE_OID)) {
      return "This is a reference to a key in a psa4j store, and holds no key. Use the key from"
          + " that store; 'psa list --keystore FILE' shows which it is.";
    }
    if (oid.equals(X9ObjectIdentifiers.id_ecPublicKey)) {
      return "psa4j does not support %s. Use a key on P-256, P-384, P-521, P-224, secp256k1 or a Brainpool r1 curve of 224 bits or more."
          .formatted(curveName(algorithm.getParameters()));
    }
    return "psa4j does not support this kind of key (%sOID %s), or its parameters. Use RSA, EdDSA, XDH, ML-DSA, ML-KEM, SLH-DSA, EC on a named curve, or DH in a group of RFC 7919 or RFC 3526."
        .formatted(oid.equals(X9ObjectIdentifiers.id_dsa) ? "DSA, " : "", oid);
  }

  private static String curveName(@Nullable ASN1Encodable parameters) {
    if (parameters instanceof ASN1ObjectIdentifier id) {
      String name = ECNamedCurveTable.getName(id);
      X9ECParameters curve = ECNamedCurveTable.getByOID(id);
      return name == null || curve == null
          ? "the curve with the OID " + id
          : "the %s-bit curve %s (OID %s)".formatted(curve.getCurve().getFieldSize(), name, id);
    }
    return parameters instanceof ASN1Sequence numbers
            && numbers.size() > 4
            && numbers.getObjectAt(4) instanceof ASN1Integer order
        ? "a curve of about %s bits that is spelled out in numbers"
            .formatted(order.getValue().bitLength())
        : "an EC key that does not name its curve";
  }
}
