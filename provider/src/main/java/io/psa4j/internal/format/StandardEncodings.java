package io.psa4j.internal.format;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.ASN1OctetString;
import org.bouncycastle.asn1.DERNull;
import org.bouncycastle.asn1.DEROctetString;
import org.bouncycastle.asn1.DERSequence;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.sec.ECPrivateKey;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.math.ec.ECPoint;
import org.bouncycastle.util.BigIntegers;
import org.jspecify.annotations.Nullable;

/** Converts between PSA's key formats and the JCA's: PKCS#8 and X.509 SubjectPublicKeyInfo. */
public final class StandardEncodings {
  private static final String RSA = "1.2.840.113549.1.1.1";
  private static final String RSASSA_PSS = "1.2.840.113549.1.1.10";
  private static final String EC = "1.2.840.10045.2.1";

  private StandardEncodings() {}

  /** Returns the PKCS#8 of a key pair, or the SubjectPublicKeyInfo of a public key. */
  public static byte[] encode(KeyData key) {
    return encode(key, /* pssOnly= */ false);
  }

  /** Like {@link #encode(KeyData)}; it can mark an RSA key as one for PSS alone. */
  public static byte[] encode(KeyData key, boolean pssOnly) {
    Curve curve = Curve.of(key.attributes());
    AlgorithmIdentifier algorithm;
    if (curve == null) {
      algorithm =
          pssOnly
              ? new AlgorithmIdentifier(oid(RSASSA_PSS))
              : new AlgorithmIdentifier(oid(RSA), DERNull.INSTANCE);
    } else if (curve.isWeierstrass()) {
      algorithm = new AlgorithmIdentifier(oid(EC), oid(curve.oid()));
    } else {
      algorithm = new AlgorithmIdentifier(oid(curve.oid()));
    }
    if (key.type().isPublicKey()) {
      return Der.encode(new SubjectPublicKeyInfo(algorithm, key.bytes()));
    }
    byte[] inner = key.bytes();
    if (curve != null) {
      DEROctetString octets = new DEROctetString(inner);
      inner = Der.encode(curve.isWeierstrass() ? sequence(new ASN1Integer(1), octets) : octets);
    }
    return Der.encode(sequence(new ASN1Integer(0), algorithm, new DEROctetString(inner)));
  }

  /** Returns the type and bytes of the key in a PKCS#8 structure. They are not yet checked. */
  public static KeyData decodePrivate(byte[] pkcs8) throws PsaException {
    return Der.parse(
        pkcs8,
        value -> {
          PrivateKeyInfo info = PrivateKeyInfo.getInstance(value);
          Curve curve = curveOf(info.getPrivateKeyAlgorithm());
          if (curve == null) {
            return new KeyData(
                KeyAttributes.of(KeyType.RSA_KEY_PAIR), info.getPrivateKey().getOctets());
          }
          return new KeyData(
              KeyAttributes.of(KeyType.eccKeyPair(curve.family()), curve.bits()),
              curve.isWeierstrass()
                  ? BigIntegers.asUnsignedByteArray(
                      curve.privateLength(),
                      ECPrivateKey.getInstance(info.parsePrivateKey()).getKey())
                  : ASN1OctetString.getInstance(info.parsePrivateKey()).getOctets());
        });
  }

  /** Returns the type and bytes of the key in a SubjectPublicKeyInfo. They are not yet checked. */
  public static KeyData decodePublic(byte[] subjectPublicKeyInfo) throws PsaException {
    return Der.parse(
        subjectPublicKeyInfo,
        value -> {
          SubjectPublicKeyInfo info = SubjectPublicKeyInfo.getInstance(value);
          Curve curve = curveOf(info.getAlgorithm());
          byte[] bytes = info.getPublicKeyData().getOctets();
          if (curve == null) {
            return new KeyData(KeyAttributes.of(KeyType.RSA_PUBLIC_KEY), bytes);
          }
          ECPoint compressed =
              curve.isWeierstrass() && bytes[0] != 4 ? EccFormat.point(curve, bytes) : null;
          return new KeyData(
              KeyAttributes.of(KeyType.eccPublicKey(curve.family()), curve.bits()),
              compressed == null ? bytes : compressed.getEncoded(false));
        });
  }

  /** Returns the curve that an identifier names, or null for RSA. */
  private static @Nullable Curve curveOf(AlgorithmIdentifier identifier) throws PsaException {
    String algorithm = identifier.getAlgorithm().getId();
    if (algorithm.equals(RSA)
        || (algorithm.equals(RSASSA_PSS) && identifier.getParameters() == null)) {
      return null;
    }
    String name =
        algorithm.equals(EC) && identifier.getParameters() instanceof ASN1ObjectIdentifier named
            ? named.getId()
            : algorithm;
    return Curve.find(
            curve -> curve.oid().equals(name) && curve.isWeierstrass() == algorithm.equals(EC))
        .orElseThrow(
            () ->
                new PsaException(
                    Status.NOT_SUPPORTED,
                    "psa4j does not support this kind of key (OID "
                        + name
                        + "), or its parameters."
                        + " Use RSA, EdDSA, XDH, or EC on a named curve."));
  }

  private static DERSequence sequence(ASN1Encodable... elements) {
    return new DERSequence(elements);
  }

  private static ASN1ObjectIdentifier oid(String id) {
    return new ASN1ObjectIdentifier(id);
  }
}
