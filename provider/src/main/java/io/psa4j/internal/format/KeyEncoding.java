package io.psa4j.internal.format;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.keys.DhFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.ASN1OctetString;
import org.bouncycastle.asn1.ASN1Primitive;
import org.bouncycastle.asn1.ASN1Sequence;
import org.bouncycastle.asn1.ASN1TaggedObject;
import org.bouncycastle.asn1.DERNull;
import org.bouncycastle.asn1.DEROctetString;
import org.bouncycastle.asn1.DERSequence;
import org.bouncycastle.asn1.DERTaggedObject;
import org.bouncycastle.asn1.sec.ECPrivateKey;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.crypto.params.DHParameters;
import org.bouncycastle.crypto.params.MLDSAPrivateKeyParameters;
import org.bouncycastle.crypto.params.MLKEMPrivateKeyParameters;
import org.bouncycastle.util.BigIntegers;
import org.jspecify.annotations.Nullable;

/** How one family of keys is written inside PKCS#8 and SubjectPublicKeyInfo. */
enum KeyEncoding {
  /** RFC 8017. A key for PSS alone is read only if it has no parameters, which PSA cannot keep. */
  RSA {
    @Override
    @Nullable AlgorithmIdentifier identify(KeyAttributes key) {
      return RsaFormat.INSTANCE.covers(key.type())
          ? new AlgorithmIdentifier(oid(RSA_OID), DERNull.INSTANCE)
          : null;
    }

    @Override
    @Nullable KeyAttributes recognize(String oid, @Nullable ASN1Encodable parameters) {
      return oid.equals(RSA_OID) || (oid.equals(PSS_OID) && parameters == null)
          ? KeyAttributes.of(KeyType.RSA_KEY_PAIR)
          : null;
    }
  },

  /** RFC 5480, RFC 5915 and RFC 8410. */
  CURVE {
    @Override
    @Nullable AlgorithmIdentifier identify(KeyAttributes key) {
      Curve curve = Curve.of(key);
      if (curve == null) {
        return null;
      }
      return curve.isWeierstrass()
          ? new AlgorithmIdentifier(oid(EC_OID), oid(curve.oid()))
          : new AlgorithmIdentifier(oid(curve.oid()));
    }

    @Override
    @Nullable KeyAttributes recognize(String oid, @Nullable ASN1Encodable parameters) {
      boolean weierstrass = oid.equals(EC_OID);
      String name =
          weierstrass && parameters instanceof ASN1ObjectIdentifier named ? named.getId() : oid;
      return Curve.find(curve -> curve.oid().equals(name) && curve.isWeierstrass() == weierstrass)
          .map(curve -> KeyAttributes.of(KeyType.eccKeyPair(curve.family()), curve.bits()))
          .orElse(null);
    }

    @Override
    byte[] write(KeyData key) {
      if (key.type().isPublicKey()) {
        return key.bytes();
      }
      DEROctetString octets = new DEROctetString(key.bytes());
      return Der.encode(
          requireNonNull(Curve.of(key.attributes())).isWeierstrass()
              ? sequence(new ASN1Integer(1), octets)
              : octets);
    }

    @Override
    byte[] read(KeyAttributes key, byte[] inner) throws IOException, PsaException {
      Curve curve = requireNonNull(Curve.of(key));
      if (key.type().isPublicKey()) {
        var compressed =
            curve.isWeierstrass() && inner[0] != 4 ? EccFormat.point(curve, inner) : null;
        return compressed == null ? inner : compressed.getEncoded(false);
      }
      return curve.isWeierstrass()
          ? BigIntegers.asUnsignedByteArray(
              curve.privateLength(), ECPrivateKey.getInstance(inner).getKey())
          : octets(inner);
    }
  },

  /** PKCS#3. The parameters of X9.42 start with the same two numbers. */
  DH {
    @Override
    @Nullable AlgorithmIdentifier identify(KeyAttributes key) {
      if (key.type().dhFamily().isEmpty()) {
        return null;
      }
      DHParameters group = DhFormat.group(key);
      return new AlgorithmIdentifier(
          oid(DH_OID), sequence(new ASN1Integer(group.getP()), new ASN1Integer(group.getG())));
    }

    @Override
    @Nullable KeyAttributes recognize(String oid, @Nullable ASN1Encodable parameters) {
      if (!oid.equals(DH_OID) && !oid.equals(X942_OID)) {
        return null;
      }
      ASN1Sequence numbers = ASN1Sequence.getInstance(parameters);
      BigInteger prime = ASN1Integer.getInstance(numbers.getObjectAt(0)).getValue();
      BigInteger generator = ASN1Integer.getInstance(numbers.getObjectAt(1)).getValue();
      for (DhFamily family : DhFamily.values()) {
        KeyAttributes key = KeyAttributes.of(KeyType.dhKeyPair(family), prime.bitLength());
        if (DhFormat.SIZES.contains(key.bits())
            && DhFormat.group(key).getP().equals(prime)
            && DhFormat.group(key).getG().equals(generator)) {
          return key;
        }
      }
      return null;
    }

    @Override
    byte[] write(KeyData key) {
      return Der.encode(new ASN1Integer(new BigInteger(1, key.bytes())));
    }

    @Override
    byte[] read(KeyAttributes key, byte[] inner) throws IOException {
      BigInteger value = ASN1Integer.getInstance(inner).getValue();
      if (value.signum() < 0) {
        throw new IOException("negative");
      }
      return BigIntegers.asUnsignedByteArray(key.bits() / 8, value);
    }
  },

  /** ML-DSA and ML-KEM, whose private form is a seed under the tag [0], and SLH-DSA. */
  PARAMETER_SET {
    @Override
    @Nullable AlgorithmIdentifier identify(KeyAttributes key) {
      ParameterSet set = ParameterSet.of(key);
      return set == null ? null : new AlgorithmIdentifier(oid(set.oid()));
    }

    @Override
    @Nullable KeyAttributes recognize(String oid, @Nullable ASN1Encodable parameters) {
      // JDK 17 adds a NULL when it passes a certificate's key to a KeyFactory.
      boolean bare = parameters == null || parameters instanceof DERNull;
      return ParameterSet.find(set -> set.oid().equals(oid) && bare)
          .map(ParameterSet::keyPair)
          .orElse(null);
    }

    @Override
    byte[] write(KeyData key) {
      return isSeed(key.attributes())
          ? Der.encode(new DERTaggedObject(false, 0, new DEROctetString(key.bytes())))
          : key.bytes();
    }

    @Override
    byte[] read(KeyAttributes key, byte[] inner) throws IOException, PsaException {
      if (!isSeed(key) || inner.length == PostQuantumFormat.INSTANCE.exportLength(key)) {
        return inner;
      }
      ASN1Primitive choice = ASN1Primitive.fromByteArray(inner);
      if (choice instanceof ASN1TaggedObject seed && seed.hasContextTag(0)) {
        return ASN1OctetString.getInstance(seed, false).getOctets();
      }
      if (!(choice instanceof ASN1Sequence both)) {
        throw new PsaException(
            Status.NOT_SUPPORTED,
            "This key has no seed, which is the only form in which PSA keeps an ML-DSA or ML-KEM"
                + " key. JDK 25's own generators drop it. Generate the key with the provider PSA,"
                + " as keytool does after -providername PSA.");
      }
      byte[] seed = ASN1OctetString.getInstance(both.getObjectAt(0)).getOctets();
      byte[] expanded = ASN1OctetString.getInstance(both.getObjectAt(1)).getOctets();
      if (!MessageDigest.isEqual(expanded, expand(key, seed))) {
        throw new PsaException(
            Status.INVALID_ARGUMENT,
            "The key's seed and its expanded form differ. Refuse this key.");
      }
      return seed;
    }

    private boolean isSeed(KeyAttributes key) {
      return key.type().isKeyPair() && key.type().slhDsaFamily().isEmpty();
    }
  },

  /** RFC 9708 and RFC 9802. An LMS key is written as the HSS key of one level. */
  STATEFUL {
    @Override
    @Nullable AlgorithmIdentifier identify(KeyAttributes key) {
      KeyType type = key.type();
      if (!StatefulFormat.INSTANCE.covers(type)) {
        return null;
      }
      String oid = type.equals(KeyType.XMSS_MT_PUBLIC_KEY) ? XMSS_MT_OID : HSS_OID;
      return new AlgorithmIdentifier(oid(type.equals(KeyType.XMSS_PUBLIC_KEY) ? XMSS_OID : oid));
    }

    @Override
    @Nullable KeyAttributes recognize(String oid, @Nullable ASN1Encodable parameters) {
      return switch (oid) {
        case HSS_OID -> KeyAttributes.of(KeyType.HSS_PUBLIC_KEY);
        case XMSS_OID, "0.4.0.127.0.15.1.1.13.0" -> KeyAttributes.of(KeyType.XMSS_PUBLIC_KEY);
        case XMSS_MT_OID, "0.4.0.127.0.15.1.1.14.0" -> KeyAttributes.of(KeyType.XMSS_MT_PUBLIC_KEY);
        default -> null;
      };
    }

    @Override
    byte[] write(KeyData key) {
      return key.type().equals(KeyType.LMS_PUBLIC_KEY)
          ? ByteBuffer.allocate(Integer.BYTES + key.bytes().length)
              .putInt(1)
              .put(key.bytes())
              .array()
          : key.bytes();
    }

    /** The drafts wrapped the key in an OCTET STRING. A bare key starts with a zero. */
    @Override
    byte[] read(KeyAttributes key, byte[] inner) {
      return inner[0] == 0 ? inner : octets(inner);
    }
  };

  static final String PSS_OID = "1.2.840.113549.1.1.10";

  private static final String RSA_OID = "1.2.840.113549.1.1.1";
  private static final String EC_OID = "1.2.840.10045.2.1";
  private static final String DH_OID = "1.2.840.113549.1.3.1";
  private static final String X942_OID = "1.2.840.10046.2.1";
  private static final String HSS_OID = "1.2.840.113549.1.9.16.3.17";
  private static final String XMSS_OID = "1.3.6.1.5.5.7.6.34";
  private static final String XMSS_MT_OID = "1.3.6.1.5.5.7.6.35";

  /** Returns the identifier of a key, or null if it is of another family. */
  abstract @Nullable AlgorithmIdentifier identify(KeyAttributes key);

  /** Returns the type and size that an identifier names, as a key pair if there is one; or null. */
  abstract @Nullable KeyAttributes recognize(String oid, @Nullable ASN1Encodable parameters);

  /** Returns what stands in the structure's OCTET STRING or BIT STRING. */
  byte[] write(KeyData key) {
    return key.bytes();
  }

  /** Returns a key in PSA's format, not yet checked. */
  byte[] read(KeyAttributes key, byte[] inner) throws IOException, PsaException {
    return inner;
  }

  /** Returns the private key of FIPS 203 or 204 that a seed stands for. */
  static byte[] expand(KeyAttributes key, byte[] seed) {
    ParameterSet set = requireNonNull(ParameterSet.of(key));
    return key.type().equals(KeyType.ML_DSA_KEY_PAIR)
        ? new MLDSAPrivateKeyParameters(PostQuantumFormat.mlDsa(set), seed).getEncoded()
        : new MLKEMPrivateKeyParameters(PostQuantumFormat.mlKem(set), seed).getEncoded();
  }

  static DERSequence sequence(ASN1Encodable... elements) {
    return new DERSequence(elements);
  }

  static ASN1ObjectIdentifier oid(String id) {
    return new ASN1ObjectIdentifier(id);
  }

  private static byte[] octets(byte[] der) {
    return ASN1OctetString.getInstance(der).getOctets();
  }
}
