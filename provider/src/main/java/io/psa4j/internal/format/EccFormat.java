package io.psa4j.internal.format;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.support.Secrets;
import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.bouncycastle.math.ec.ECPoint;
import org.bouncycastle.math.ec.rfc8032.Ed25519;
import org.bouncycastle.math.ec.rfc8032.Ed448;
import org.jspecify.annotations.Nullable;

/** Elliptic-curve keys: a scalar or seed, and an uncompressed point or an RFC 7748/8032 string. */
public enum EccFormat implements KeyFormat {
  INSTANCE;

  @Override
  public boolean covers(KeyType type) {
    EccFamily family = type.eccFamily().orElse(null);
    return Curve.find(curve -> curve.family() == family).isPresent();
  }

  @Override
  public void checkSize(KeyType type, int bits) throws PsaException {
    if (Curve.of(KeyAttributes.of(type, bits)) == null) {
      throw unsupported(type, bits + " bits");
    }
  }

  private static PsaException unsupported(KeyType type, String size) {
    List<Integer> sizes =
        Arrays.stream(Curve.values())
            .filter(curve -> type.eccFamily().equals(Optional.of(curve.family())))
            .map(Curve::bits)
            .toList();
    return new PsaException(
        Status.NOT_SUPPORTED,
        "No supported curve of "
            + type
            + " has keys of "
            + size
            + ". Its sizes in bits are "
            + sizes
            + ".");
  }

  @Override
  public KeyData parse(KeyAttributes attributes, byte[] data) throws PsaException {
    KeyType type = attributes.type();
    EccFamily family = type.eccFamily().orElseThrow();
    boolean pair = type.isKeyPair();
    Curve curve =
        Curve.find(
                c ->
                    c.family() == family
                        && data.length == (pair ? c.privateLength() : c.publicLength()))
            .orElse(null);
    if (curve == null) {
      boolean malformed = data.length == 0 || Curve.of(attributes) != null;
      throw malformed ? invalid("has the wrong length") : unsupported(type, data.length + " bytes");
    }
    byte[] copy = data.clone();
    if (pair) {
      canonicalizePrivate(curve, copy);
    } else {
      checkPublic(curve, copy);
    }
    return new KeyData(attributes.withBits(curve.bits()), copy);
  }

  @Override
  public byte[] draw(KeyAttributes attributes, Source source) throws PsaException {
    Curve curve = requireNonNull(Curve.of(attributes));
    byte[] key =
        curve.isWeierstrass()
            ? source.nextBelow(curve.parameters().getN())
            : source.next(curve.privateLength());
    canonicalizePrivate(curve, key);
    return key;
  }

  @Override
  public int exportLength(KeyAttributes key) {
    Curve curve = requireNonNull(Curve.of(key));
    return key.type().isKeyPair() ? curve.privateLength() : curve.publicLength();
  }

  /** Refuses a scalar out of range, and forces the bits that RFC 7748 fixes. */
  private static void canonicalizePrivate(Curve curve, byte[] key) throws PsaException {
    if (curve.isWeierstrass() && !isScalar(curve, key)) {
      Secrets.wipe(key);
      throw invalid("is zero or not below the curve's order");
    } else if (curve == Curve.X25519) {
      key[0] = (byte) (key[0] & 0xf8);
      key[31] = (byte) ((key[31] & 0x7f) | 0x40);
    } else if (curve == Curve.X448) {
      key[0] = (byte) (key[0] & 0xfc);
      key[55] = (byte) (key[55] | 0x80);
    }
  }

  /** Returns whether big-endian bytes are a number from 1 to the curve's order less 1. */
  private static boolean isScalar(Curve curve, byte[] key) {
    try (Scalar scalar = Scalar.read(curve, key, 0)) {
      return scalar.isPrivateKey();
    }
  }

  /** Refuses bytes that are not a public key on the curve. */
  private static void checkPublic(Curve curve, byte[] key) throws PsaException {
    if (key.length != curve.publicLength()) {
      throw invalid("has the wrong length for " + curve.jcaName());
    }
    boolean valid =
        switch (curve) {
          case X25519, X448 -> true;
          case ED25519 -> Ed25519.validatePublicKeyPartial(key, 0);
          case ED448 -> Ed448.validatePublicKeyPartial(key, 0);
          default -> key[0] == 4 && point(curve, key) != null;
        };
    if (!valid) {
      throw invalid("is not a point of " + curve.jcaName());
    }
  }

  /** Decodes a point of a Weierstrass curve, or returns null if the bytes are none. */
  public static @Nullable ECPoint point(Curve curve, byte[] encoded) {
    try {
      ECPoint point = curve.parameters().getCurve().decodePoint(encoded);
      return point.isInfinity() ? null : point;
    } catch (IllegalArgumentException e) {
      return null;
    }
  }

  private static PsaException invalid(String problem) {
    return new PsaException(
        Status.INVALID_ARGUMENT,
        "The elliptic-curve key " + problem + ". Check its type and format.");
  }
}
